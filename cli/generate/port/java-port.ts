// The mappers and types that come from Java sources.
import type { TableDecoration } from '../../../mapper/table/table-decorator';
import { isTableMethod } from '../../../mapper/table/table-statements';
import { collectProblems, kebabCase, type Problem } from '../../../support';
import type { Database } from '../../analysis/database';
import type { Attributes } from '../../java/constants';
import { isBaseMapper, MYBATIS, namespaceOf } from '../../java/interfaces';
import { type JavaType, OBJECT, ownTypeOf } from '../../java/java-names';
import type { JavaClass } from '../../java/syntax';
import type { Model, Named, Slot } from '../model';
import { docComment } from '../module-writer';
import { stringLiteral } from '../names';
import { baseMapperOf, moduleOf, tableDecoratorOf, TYPES_FOLDER } from '../render';
import type { PortContext } from './context';
import { type Decorator, decoratorsOf, decoratorSource } from './decorators';
import { Fillings } from './fillings';
import { JavaModule, Ported } from './java-module';
import { MethodSource, type Signature } from './method-source';
import { selectMethods } from './select-methods';
import { signatureOf, type XmlFacts } from './signatures';
import { Entity, type TableSettings } from './tables';
import { type FieldFacts, typeSource } from './type-source';

export interface PortedMapper extends Named {
  readonly fullName: string;
  readonly source: JavaClass;
  readonly methods: readonly Signature[];
  readonly decorators: readonly Decorator[];
  readonly table: { readonly row: JavaType; readonly decoration: () => TableDecoration } | undefined;
  /** The base whose XML has statements for it. */
  readonly base: PortedMapper | undefined;
}

export interface PortInput {
  readonly xml: XmlFacts;
  readonly namespaces: ReadonlySet<string>;

  readonly tables: TableSettings;
  readonly database: Database | undefined;
}

const namespacesOf = (mapper: PortedMapper | undefined): string[] =>
  mapper ? [mapper.fullName, ...namespacesOf(mapper.base)] : [];

const isTable = (mapper: PortedMapper | undefined): boolean =>
  mapper !== undefined && (mapper.table !== undefined || isTable(mapper.base));

export class JavaPort {
  readonly types = new Ported();
  readonly #context: PortContext;
  readonly #input: PortInput;
  readonly #facts: FieldFacts;
  readonly #mappers = new Map<JavaClass, PortedMapper>();

  constructor(context: PortContext, input: PortInput) {
    this.#context = context;
    this.#input = input;

    this.#facts = { fillings: new Fillings(context.names), used: new Set(), texts: new Set(), retyped: new Map() };
  }

  get mappers(): PortedMapper[] {
    return [...this.#mappers.values()];
  }

  /** The Example classes that the methods take. */
  get examples(): Model[] {
    return this.mappers.flatMap(({ methods }) => methods.flatMap(({ examples }) => [...examples.values()]));
  }

  async add(source: JavaClass): Promise<PortedMapper> {
    const known = this.#mappers.get(source);
    if (known) return known;
    const context = this.#context;
    const { xml, namespaces } = this.#input;
    const supertypes = context.names.ancestryOf(ownTypeOf(source)).slice(1);
    for (const { name } of supertypes.filter((type) => !type.source && !isBaseMapper(type))) {
      if (name !== 'Serializable') context.remark('foreign', source.origin, `${name}, a base of ${source.name}`);
    }
    // A generic interface only gives its namespace to those that extend it, each with types of its own.
    const isGeneric = source.typeParameters.length > 0;
    const withXml = supertypes.find((type) => type.source && namespaces.has(namespaceOf(type.source)))?.source;
    const candidate = withXml && (await this.add(withXml));
    const inheritsTable = isTable(candidate);
    const table = isGeneric || inheritsTable ? undefined : await this.#tableOf(source, supertypes.find(isBaseMapper));
    // A class has one base.
    const base = table ? undefined : candidate;
    const fullName = namespaceOf(source);
    const place = {
      source,
      namespaces: [fullName, ...namespacesOf(base)],
      isTable: inheritsTable || table !== undefined,
      hasStatement: (id: string) => xml.definitions.has(id),
    };
    const selected = isGeneric ? [] : selectMethods(place, context);
    const methods = selected.map((method) => signatureOf(method, xml, context, this.#facts));
    const annotations = context.names.annotationsOf(source, source, MYBATIS);
    const decorators = this.#attempt(source, () => decoratorsOf(source, annotations, source, context)) ?? [];
    const mapper = { name: source.name, fullName, source, methods, decorators, table, base };
    this.#mappers.set(source, mapper);
    return mapper;
  }

  /** Whether a fault of the XML is only that it refers to something which a decorator or a BaseMapper defines. */
  supplies(fault: string): boolean {
    const [, namespace, id = ''] = /^There is no (?:statement|result map) (\S+)\.(\S+?)\.(?: |$)/.exec(fault) ?? [];
    const mapper = this.mappers.find(({ fullName }) => fullName === namespace);
    const defines = ({ declaration, decorators }: Signature): boolean =>
      decorators.some(({ name, args }) =>
        name === 'Results' ? (args[1] as Attributes).id === id : name === 'Select' && declaration.name === id,
      );
    return mapper !== undefined && (mapper.methods.some(defines) || (isTable(mapper) && isTableMethod(id)));
  }

  /** A mapper that has no Java interface reads rows of this class. */
  addRows(source: JavaClass, slot: Slot): void {
    this.#facts.fillings.addRows(ownTypeOf(source), slot);
  }

  /** The text of each module, by its path in the output folder. Writing them is also what finds the types. */
  modules(extension: string): Map<string, string> {
    const modules = new Map<string, string>();
    for (const mapper of this.mappers) {
      modules.set(`${kebabCase(mapper.name)}.ts`, this.#mapperModule(mapper, extension));
    }
    // A map also yields what is added to it meanwhile.
    for (const [source, named] of this.types.all) {
      const module = new JavaModule(this.#context, this.types);
      const text = typeSource(source, named.name, module, this.#context, this.#facts);
      modules.set(
        `${TYPES_FOLDER}/${kebabCase(named.name)}.ts`,
        moduleOf(module.imports('.', extension, named), [text]),
      );
    }
    return modules;
  }

  #attempt<T>(source: JavaClass, step: () => T, outcome = 'has none of its annotations'): T | undefined {
    const problems: Problem[] = [];
    const result = collectProblems(problems, step);
    for (const problem of problems) {
      this.#context.remark('manual', problem, `${source.name} ${outcome}: ${problem.message}`);
    }
    return result;
  }

  async #tableOf(source: JavaClass, base: JavaType | undefined): Promise<PortedMapper['table']> {
    const outcome = 'is no BaseMapper';
    if (!base) return undefined;
    const [row = OBJECT] = base.args;
    if (!row.source) {
      const reason = row === OBJECT ? 'it names no row type' : `${row.name} is not in the sources`;
      this.#context.remark('manual', source.origin, `${source.name} ${outcome}: ${reason}`);
      return undefined;
    }
    const entity = this.#attempt(source, () => new Entity(row, this.#context, this.#input.tables), outcome);
    const table = entity && (await this.#input.database?.schema.table(entity.tableName));
    const decoration = entity && this.#attempt(source, () => entity.decorate(this.#facts, table), outcome);
    return decoration && { row, decoration };
  }

  #mapperModule({ name, fullName, source, methods, decorators, table, base }: PortedMapper, extension: string): string {
    const module = new JavaModule(this.#context, this.types);
    const members = methods.map((method) =>
      new MethodSource(method, module, this.#context, this.#facts.fillings).lines(),
    );
    const isPlain = members.every((lines) => lines.length === 1);
    const body = members.map((lines) => lines.join('\n')).join(isPlain ? '\n' : '\n\n');
    const parent = table ? baseMapperOf(module.classOf(table.row, source.origin), table.decoration()) : base?.name;
    if (table) for (const each of ['BaseMapper', 'Table']) module.ours(each);
    const lines = [
      ...docComment(source.doc),
      `@${module.ours('Mapper')}(${stringLiteral(fullName)})`,
      ...(table ? [tableDecoratorOf(table.decoration())] : []),
      ...decorators.map((decorator) => decoratorSource({ ...decorator, name: module.ours(decorator.name) })),
      `export abstract class ${name}${parent ? ` extends ${parent}` : ''} {${body && `\n${body}\n`}}`,
    ];
    const imports = module.imports(`./${TYPES_FOLDER}`, extension);
    if (base) imports.push(`import { ${base.name} } from './${kebabCase(base.name)}${extension}';`);
    return moduleOf(imports, [lines.join('\n')]);
  }
}
