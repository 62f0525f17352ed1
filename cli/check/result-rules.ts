// The rules about result maps and the types that are declared for them.
import type { ObjectType } from '../../declarations/declared-type';
import { MapWalker } from '../../mapper/checks/map-walker';
import type { Levels } from '../../mapper/checks/rules';
import type { ResultMapDefinition } from '../../mapper/definitions';
import type { Mapping, ObjectMap, ResultMap } from '../../mapper/results/result-map';
import type { CompileContext } from '../../mapper/statements/statement';
import type { Findings } from './findings';
import { ancestryOf, describeType } from '../../mapper/sql/signature';
import type { CheckedStatement } from './subject';

export class ResultRules {
  /** The ids of the statements that result maps call. */
  readonly nestedSelects = new Set<string>();
  readonly #context: CompileContext;
  readonly #findings: Findings;
  readonly #walker: MapWalker;

  constructor(context: CompileContext, findings: Findings) {
    this.#context = context;
    this.#findings = findings;
    this.#walker = new MapWalker(context, (map, mapping, _, own) => this.#checkMapping(map, mapping, own));
  }

  /** `own` are the levels that the statement's comments set. */
  check(subject: CheckedStatement, own: Levels | undefined): void {
    const { name, statement, method, plan } = subject;
    const [first, second] = plan?.maps ?? [];
    const other = first && !second && method?.row.kind === 'object' ? this.#otherType(first, method.row) : undefined;
    if (!other) {
      this.#walker.walk(plan, method?.row, own);
      return;
    }
    const { file, line } = statement.definition.origin;
    const message = `${name} is declared to return ${describeType(method!.row)}, but its statement (${file}:${line}) gives ${other.name}.`;
    this.#findings.about(subject).add('return-type', method!.origin, message);
  }

  checkRemainingMaps(): void {
    this.#walker.walkRemaining();
  }

  /** The type that the XML names, if it is unrelated to the declared one and lacks fields that that one requires. */
  #otherType(map: ResultMap, declared: ObjectType): ObjectType | undefined {
    if (map.kind !== 'object' || map.discriminator) return undefined;
    const { type } = map.source as ResultMapDefinition;
    const named = type === undefined ? undefined : this.#context.types.names.resolve(type, map.origin, declared);
    if (named?.kind !== 'object' || named.open) return undefined;
    const isRelated = ancestryOf(declared).some(({ name }) => name === named.name);
    const lacksFields = [...declared.fields].some(([name, { optional }]) => !optional && !named.fields.has(name));
    return lacksFields && !isRelated ? named : undefined;
  }

  #checkMapping(map: ObjectMap, mapping: Mapping, own: Levels | undefined): void {
    if (mapping.kind === 'select') this.nestedSelects.add(mapping.select.id);
    if (mapping.kind !== 'join') return;
    this.#checkId(map, `nests ${mapping.path.name}`, own);
    if (mapping.collection && mapping.map.kind === 'object') {
      this.#checkId(mapping.map, `fills the list ${mapping.path.name}`, own);
    }
  }

  #checkId(map: ObjectMap, role: string, own: Levels | undefined): void {
    if ([...map.mappings, ...map.keyColumns].some(({ isId }) => isId)) return;
    const message = `${map.id} ${role} but has no <id>, so rows whose columns are all equal become one object. Mark its key with <id>.`;
    this.#findings.within({ owner: map.id, own: () => own }).add('missing-id', map.origin, message, '');
  }
}
