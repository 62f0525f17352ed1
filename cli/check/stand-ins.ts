// The engine takes classes, and none of the application's may be loaded. So each gets an empty class of the same name
// and shape, which carries the same decorators of ours.
import type { MapperDeclaration } from '../../declarations/declared-type';
import { baseOf, type ClassSource } from '../../declarations/read-mapper';
import { exportedTypes } from '../../declarations/read-exports';
import { decoratorsOf, type DecoratorUse } from '../../declarations/static-decorators';
import { keyOf } from '../../declarations/syntax/nodes';
import {
  isFullyStatic,
  isStaticList,
  isStaticObject,
  NotStatic,
  type StaticValue,
} from '../../declarations/syntax/static-value';
import { decorationsOf } from '../../mapper/binding/decorator-options';
import * as mapperDecorators from '../../mapper/binding/decorators';
import { setDeclaration } from '../../mapper/discovery/declaration-of';
import { Mapper } from '../../mapper/discovery/mapper-decorator';
import { isMapperUse, readStaticMapper, type StaticMapper } from '../../mapper/discovery/static-mappers';
import { Intercepts } from '../../mapper/plugins/interceptor';
import { MappedTypes } from '../../mapper/types/type-handler';
import { BeanbatisError, type Class, type ModuleLoader } from '../../support';
import { uncallable } from '../analysis/code-needs';
import { mapExportedClasses } from '../manifest/exported-classes';
import { classOf } from '../project/decorator-uses';
import type { Findings } from './findings';
import { Table } from '../../mapper/table/table-decorator';

type DecoratorFactory = (...args: unknown[]) => (target: unknown, member?: string) => void;

const DECORATORS = new Map(Object.entries({ ...mapperDecorators, Mapper, Table, MappedTypes, Intercepts }));
const STATEMENT = /^(Select|Insert|Update|Delete)(Provider)?$/;

interface StandInMapper extends Omit<StaticMapper, 'declaration'> {
  readonly declaration: MapperDeclaration;
  /** Its abstract members that are missing from the declaration, because of a problem. */
  readonly faulty: ReadonlySet<string>;
}

function methodNames({ node }: ClassSource, isAbstract: boolean): string[] {
  return node.body.body.flatMap((member) => {
    const hasBody = member.type === 'ClassMethod' || (member.type === 'TSDeclareMethod' && !member.abstract);
    const fits = isAbstract ? 'abstract' in member && member.abstract : hasBody && member.kind !== 'constructor';
    return (fits && 'key' in member && keyOf(member)) || [];
  });
}

function enumsOf(file: string): Record<string, object> {
  const enums = exportedTypes([file])
    .get(file)!
    .filter((type) => type.kind === 'enum');
  return Object.fromEntries(enums.map(({ name, members }) => [name, Object.fromEntries(members)]));
}

export class StandIns {
  readonly #findings: Findings;
  readonly #classes = new Map<object, Class>();
  readonly #sources = new Map<Class, ClassSource>();
  readonly #mappers = new Map<Class, StandInMapper>();

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  /** Gives a module's exported classes and enums, and runs nothing. */
  readonly load: ModuleLoader = (file) =>
    Promise.resolve({ ...enumsOf(file), ...mapExportedClasses(file, (source) => this.classFor(source)) });

  classFor(source: ClassSource): Class {
    const known = this.#classes.get(source.node);
    if (known) return known;
    const type = Object.defineProperty(class {}, 'name', { value: source.entity.name });
    this.#classes.set(source.node, type);
    this.#sources.set(type, source);

    const base = baseOf(source);
    const Base = base && this.classFor(base);
    // These refuse a circle of classes, which is the compiler's to report.
    if (Base && Reflect.setPrototypeOf(type, Base)) Reflect.setPrototypeOf(type.prototype, Base.prototype as object);
    for (const name of methodNames(source, false)) {
      Object.defineProperty(type.prototype, name, { value: () => undefined, configurable: true });
    }
    const uses = decoratorsOf(source);
    for (const use of uses.toReversed()) this.#decorate(type, use);
    if (source.node.abstract || uses.some(isMapperUse)) this.mapperOf(type);
    return type;
  }

  /** Also makes the declaration known to the engine. */
  mapperOf(type: Class): StandInMapper {
    const known = this.#mappers.get(type);
    if (known) return known;
    const mapper = readStaticMapper(this.#sources.get(type)!);
    const complete = setDeclaration(type, mapper.declaration);
    const { origin } = mapper.declaration;
    const methods = mapper.hasMethods ? complete.methods.map((method) => ({ ...method, origin })) : complete.methods;
    const names = mapper.hasMethods ? [] : methodNames(mapper.source, true);
    const faulty = new Set(names.filter((name) => !methods.some((method) => method.name === name)));
    // The engine would take such a member for one that is not abstract.
    for (const name of faulty) decorationsOf(type).members.delete(name);
    this.#mappers.set(type, { ...mapper, declaration: { ...complete, methods }, faulty });
    return this.#mappers.get(type)!;
  }

  /** With classes as their stand-ins, and without what only running would tell. */
  valueOf(value: StaticValue): unknown {
    const source = classOf(value);
    if (value instanceof NotStatic) return source && this.classFor(source);
    if (isStaticList(value)) return value.map((item) => this.valueOf(item)).filter((item) => item !== undefined);
    if (!isStaticObject(value)) return value;
    const entries = Object.entries(value).map(([key, item]) => [key, this.valueOf(item)] as const);
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }

  #decorate(type: Class, use: DecoratorUse): void {
    const decorator = DECORATORS.get(use.name) as DecoratorFactory | undefined;
    const args = decorator && this.#argumentsOf(use, this.#findingsOn(type, use));
    try {
      if (args) decorator(...args)(use.member === undefined ? type : type.prototype, use.member);
    } catch (error) {
      if (!(error instanceof BeanbatisError)) throw error;
      this.#findings.add('start-up', use.origin, error.message);
    }
  }

  /** For findings that obey the comments on the decorated member. */
  #findingsOn(type: Class, { member }: DecoratorUse): Findings {
    const method = member === undefined ? undefined : { name: member };
    return this.#findings.within({ own: (levels) => levels.of({ mapper: this.#mappers.get(type), method }) });
  }

  #argumentsOf({ name, origin, arguments: given }: DecoratorUse, findings: Findings): unknown[] | undefined {
    const [first] = given;
    const values = given.map((value) => this.valueOf(value));
    if (name === 'MappedTypes') return values.filter((value) => value !== undefined);
    if (STATEMENT.test(name) && !isFullyStatic(first)) {
      findings.add('unchecked', origin, `The SQL of this @${name} is made at run time, so it is not checked.`);
      return [uncallable, ...values.slice(1)];
    }
    const isUnknown = values.some((value, index) => value === undefined && given[index] !== undefined);
    const hasUnknownSql = name === 'SelectKey' && isStaticObject(first) && !isFullyStatic(first.statement);
    if (!isUnknown && !hasUnknownSql && (name !== 'Mapper' || isFullyStatic(given))) return values;
    const message = `The arguments of this @${name} are made at run time, so it is not checked.`;
    findings.add('unchecked', origin, message);
    return name === 'Intercepts' ? ['Executor.query'] : undefined;
  }
}
