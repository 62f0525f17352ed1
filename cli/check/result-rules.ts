// The rules about result maps and the types that are declared for them.
import type { DeclaredType, ObjectType } from '../../declarations/declared-type';
import type { ResultMapDefinition } from '../../mapper/definitions';
import type { Mapping, ObjectMap, ResultMap } from '../../mapper/results/result-map';
import type { CompileContext } from '../../mapper/statements/statement';
import { collectProblems } from '../../support';
import type { Findings } from './findings';
import { describeType, noField } from './signature';
import type { CheckedStatement } from './subject';

/** The type that is declared for one row of a relation. */
export const rowTypeOf = ({ path: { type } }: Mapping): DeclaredType => ('element' in type ? type.element : type);

/** A type, and those that it was made from, at any depth. */
function ancestryOf(type: DeclaredType | undefined): ObjectType[] {
  const found = new Set(type?.kind === 'object' ? [type] : []);
  for (const each of found) for (const source of each.madeFrom ?? []) found.add(source);
  return [...found];
}

export class ResultRules {
  /** The ids of the statements that result maps call. */
  readonly nestedSelects = new Set<string>();
  readonly #context: CompileContext;
  readonly #findings: Findings;
  readonly #seen = new Set<ResultMap>();

  constructor(context: CompileContext, findings: Findings) {
    this.#context = context;
    this.#findings = findings;
  }

  check({ name, statement, method, plan }: CheckedStatement): void {
    const [first, second] = plan?.maps ?? [];
    const other = first && !second && method?.row.kind === 'object' ? this.#otherType(first, method.row) : undefined;
    if (!other) {
      for (const map of plan?.maps ?? []) this.#visit(map, second ? undefined : method?.row);
      return;
    }
    const { file, line } = statement.definition.origin;
    const message = `${name} is declared to return ${describeType(method!.row)}, but its statement (${file}:${line}) gives ${other.name}.`;
    this.#findings.add('return-type', method!.origin, message);
  }

  /** The maps that no statement has led to. Their `type` may name a declared one. */
  checkRemainingMaps(): void {
    const { catalog, resultMaps } = this.#context;
    const seen = new Set([...this.#seen].flatMap((map) => (map.kind === 'object' ? [map.source] : [])));
    for (const id of catalog.resultMaps.ids()) {
      collectProblems([], () => {
        const { namespace, definition } = catalog.resultMaps.find(id)!;
        if (seen.has(definition)) return;
        const map = resultMaps.resolve(id, { id, namespace, origin: definition.origin }, undefined);
        this.#visit(map, undefined);
      });
    }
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

  #visit(map: ResultMap, declared: DeclaredType | undefined): void {
    if (this.#seen.has(map)) return;
    this.#seen.add(map);
    for (const option of map.discriminator?.cases.values() ?? []) this.#visit(option, declared);
    if (map.kind !== 'object') return;
    for (const mapping of map.mappings) {
      if (mapping.argument === undefined) this.#checkProperty(map, mapping, declared);
      if ('map' in mapping) this.#visit(mapping.map, rowTypeOf(mapping));
      if (mapping.kind === 'select') this.#followSelect(mapping);
      if (mapping.kind !== 'join') continue;
      this.#checkId(map, `nests ${mapping.path.name}`);
      if (mapping.collection && mapping.map.kind === 'object') {
        this.#checkId(mapping.map, `fills the list ${mapping.path.name}`);
      }
    }
  }

  #followSelect({ select }: Extract<Mapping, { kind: 'select' }>): void {
    this.nestedSelects.add(select.id);
    const plan = collectProblems([], () => this.#context.nested(select).planFor(select.row));
    for (const map of plan?.maps ?? []) this.#visit(map, select.row);
  }

  #checkProperty(map: ObjectMap, { path, origin }: Mapping, declared: DeclaredType | undefined): void {
    const names = [...path.parents.map(({ name }) => name), path.name];
    const shapes = [map.shape, ...path.parents.map(({ shape }) => shape)];
    const at = names.findIndex((name, index) => !shapes[index]!.rest && !shapes[index]!.fields.has(name));
    const [name, shape] = [names[at], shapes[at]];
    // A Pick or an Omit leaves fields out on purpose.
    if (!name || !shape || (at === 0 && ancestryOf(declared).some(({ fields }) => fields.has(name)))) return;
    const owner = shape.name === 'the result' && declared ? describeType(declared) : shape.name;
    const message = `${map.id} maps ${names.join('.')}, but ${noField(owner, name, shape.fields.keys())}`;
    this.#findings.add('unknown-property', origin, message, `${owner}.${name}`);
  }

  #checkId(map: ObjectMap, role: string): void {
    if ([...map.mappings, ...map.keyColumns].some(({ isId }) => isId)) return;
    const message = `${map.id} ${role} but has no <id>, so rows whose columns are all equal become one object. Mark its key with <id>.`;
    this.#findings.add('missing-id', map.origin, message, '');
  }
}
