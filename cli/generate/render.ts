// Writes inferred mappers and types as TypeScript modules.
import { groupBy, kebabCase } from '../../support';
import { EXAMPLE_SOURCE } from './example-source';
import type { ExampleParts, MapperClass, Method, Model, Named, Slot } from './model';
import { docComment, isNullable, listOf, ModuleWriter, orNull, type RunSettings, wrapSignature } from './module-writer';
import { claim, memberName, pascalCase, stringLiteral } from './names';
import type { TableDecoration } from '../../mapper/table/table-decorator';

export const TYPES_FOLDER = 'model';

/** What generated code refers to, and so must not hide. */
const TAKEN =
  'Array BaseMapper Boolean Buffer Date Error Example Map Mapper Number Object Omit Partial Pick Promise RawSql Record Required Set String Symbol Table';

/** What the modules from Java sources may refer to besides. */
const TAKEN_WITH_JAVA = `AsyncIterable BatchResult CacheNamespace CacheNamespaceRef ConstructorArgs Delete Flush Insert
  MapKey Options Page PageRequest ResultHandler ResultMap Results RowBounds Select SelectKey TypeDiscriminator Update`;

/** What is written from Java sources in the same run. */
export interface FromJava {
  readonly named: readonly Named[];
  /** The types of the XML that are among them. */
  readonly adopted: ReadonlyMap<Model, Named>;
}

/** Of namesakes, each gets the first part of its Java package that tells it from the others. */
function settleNames(all: readonly Named[], reserved: readonly string[]): void {
  const suffixOf = (named: Named): string => ('methods' in named ? 'Statements' : 'Row');
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  const qualified = all.filter(({ fullName }) => fullName);
  const namesakes = groupBy(qualified, ({ name }) => name.toLowerCase());
  const names = all.map((named) => {
    const packageOf = ({ fullName = '' }: Named): string[] => fullName.split(/[.$]/).slice(0, -1);
    const rivals = named.fullName ? namesakes.get(named.name.toLowerCase())!.filter((other) => other !== named) : [];
    const own = packageOf(named).find(
      (part) => rivals.length > 0 && !rivals.some((rival) => packageOf(rival).includes(part)),
    );
    const name = (own ? pascalCase(own) : '') + named.name;
    return claim(reserved.includes(name) ? name + suffixOf(named) : name, taken);
  });
  for (const [index, named] of all.entries()) named.name = names[index]!;
}

/** Every slot of these mappers and types, and of the types that those lead to. */
export function slotsOf(mappers: readonly MapperClass[], models: readonly Model[]): Set<Slot> {
  const slotsIn = (model?: Model): Slot[] =>
    model && !model.isDeclared ? [...model.fields.values()].map(({ slot }) => slot) : [];
  const signatures = mappers.flatMap(({ methods }) =>
    methods.flatMap(({ parameters, rows }) => [...parameters.map(({ slot }) => slot), ...rows]),
  );
  const slots = new Set([...models.flatMap(slotsIn), ...signatures]);
  for (const { item, model } of slots) {
    if (item) slots.add(item);
    for (const inner of slotsIn(model)) slots.add(inner);
  }
  return slots;
}

function fieldsOf(model: Model, writer: ModuleWriter): string[] {
  const own = [...model.fields.values()].filter(({ name }) => !model.base?.allFields.has(name));
  return own.map((field) => {
    const type = writer.typeOf(field.slot);
    return `  ${memberName(field.name)}${model.isOptional(field) ? '?' : ''}: ${isNullable(field) ? orNull(type) : type};`;
  });
}

function interfaceOf(model: Model, writer: ModuleWriter): string {
  const members = fieldsOf(model, writer);
  const base = model.base && writer.nameOf(model.base);
  if (base && members.length === 0 && !model.isOpen) return `export type ${model.name} = ${base};`;
  if (model.isOpen || members.length === 0) {
    members.push('  /** The XML does not list every column. */', '  [column: string]: unknown;');
  }
  return [`export interface ${model.name}${base ? ` extends ${base}` : ''} {`, ...members, '}'].join('\n');
}

function exampleOf(model: Model, { row, columns }: ExampleParts, writer: ModuleWriter): string {
  const entries = [...columns].map(([property, column]) => `  ${memberName(property)}: ${stringLiteral(column)},`);
  const fields = fieldsOf(model, writer);
  return [
    entries.length > 0 ? ['const COLUMNS = {', ...entries, '};'].join('\n') : 'const COLUMNS = {};',
    '',
    `export class ${model.name} extends Example<${row ? writer.nameOf(row) : 'object'}, keyof typeof COLUMNS> {`,
    ...(fields.length > 0 ? [...fields, ''] : []),
    '  constructor() {\n    super(COLUMNS);\n  }\n}',
  ].join('\n');
}

function methodOf({ name, parameters, returns, rows, comments = [] }: Method, writer: ModuleWriter): string {
  const list = parameters.map(({ name, slot, isNullable, isOptional }) => {
    const inferred = writer.typeOf(slot);
    const type = inferred === 'unknown' && /id$/i.test(name) ? 'string | number' : inferred;
    return `${name}${isOptional ? '?' : ''}: ${isNullable ? orNull(type) : type}`;
  });
  const row = [...new Set(rows.map((slot) => writer.typeOf(slot)))].join(' | ');
  // `unknown` alone would not say that there is one row.
  const single = row === 'unknown' ? 'string | number | bigint | boolean | Date' : row;
  const results = {
    count: 'number',
    void: 'void',
    one: single,
    optional: orNull(single),
    many: listOf(row),
    lists: `${listOf(row)}[]`,
  };
  const signature = wrapSignature(`  abstract ${memberName(name)}(`, list, `): Promise<${results[returns]}>;`);
  return [...docComment(comments, '  '), ...signature].join('\n');
}

/** A set also yields what is added to it meanwhile, so types that only other local types use are written too. */
function localsOf(writer: ModuleWriter): string[] {
  const written: string[] = [];
  for (const model of writer.locals) written.push(interfaceOf(model, writer));
  return written;
}

export const moduleOf = (imports: readonly string[], blocks: readonly string[]): string =>
  `${[imports.join('\n'), ...blocks].filter(Boolean).join('\n\n')}\n`;

export function tableDecoratorOf({ name, ...options }: TableDecoration): string {
  const literalOf = (value: unknown): string => {
    if (typeof value === 'string') return stringLiteral(value);
    if (Array.isArray(value)) return `[${value.map(literalOf).join(', ')}]`;
    return `{ ${Object.entries(value as object)
      .map(([key, item]) => `${memberName(key)}: ${literalOf(item)}`)
      .join(', ')} }`;
  };
  const args = Object.keys(options).length > 0 ? [name, options] : [name];
  return `@Table(${args.map(literalOf).join(', ')})`;
}

/** The base with its type arguments. The key's type goes without saying only where that is `id`. */
export function baseMapperOf(name: string, { id }: TableDecoration): string {
  if (id === undefined) return `BaseMapper<${name}>`;
  const key =
    typeof id === 'string' ? `${name}[${stringLiteral(id)}]` : `Pick<${name}, ${id.map(stringLiteral).join(' | ')}>`;
  return `BaseMapper<${name}, ${key}>`;
}

function mapperModule({ name, fullName, methods, table }: MapperClass, settings: RunSettings): string {
  const writer = new ModuleWriter(settings);
  const members = methods.map((method) => methodOf(method, writer));
  const head = `export abstract class ${name}${table ? ` extends ${baseMapperOf(writer.nameOf(table.row), table.decoration)}` : ''} {`;
  const lines = [
    `@Mapper(${stringLiteral(fullName)})`,
    ...(table ? [tableDecoratorOf(table.decoration)] : []),
    members.length > 0 ? [head, ...members, '}'].join('\n') : `${head}}`,
  ];
  const locals = localsOf(writer);
  const ours = table ? ['BaseMapper', 'Mapper', 'Table'] : ['Mapper'];
  return moduleOf(writer.imports(`./${TYPES_FOLDER}`, undefined, ours), [...locals, lines.join('\n')]);
}

function modelModule(model: Model, settings: RunSettings): string {
  const writer = new ModuleWriter(settings);
  const own = model.example ? exampleOf(model, model.example, writer) : interfaceOf(model, writer);
  const blocks = [own, ...localsOf(writer)];
  const base = model.example ? [`import { Example } from './example${settings.extension}';`] : [];
  return moduleOf([...writer.imports('.', model), ...base], blocks);
}

/** The text of each module, by its path in the output folder. It settles the names of the mappers and types. */
export function render(
  mappers: readonly MapperClass[],
  models: readonly Model[],
  settings: RunSettings,
  java?: FromJava,
): Map<string, string> {
  const slots = slotsOf(mappers, models);
  for (const { columns, evidence } of slots) {
    for (const column of columns) for (const each of evidence) settings.columns.add(column, each);
  }
  const locals = new Set([...slots].flatMap(({ model }) => (model && !model.fullName ? [model] : [])));
  const reserved = (java ? `${TAKEN} ${TAKEN_WITH_JAVA}` : TAKEN).split(/\s+/);
  settleNames([...(java?.named ?? []), ...models, ...mappers, ...locals], reserved);
  for (const [model, { name }] of java?.adopted ?? []) model.name = name;
  const modules = new Map<string, string>();
  for (const mapper of mappers) modules.set(`${kebabCase(mapper.name)}.ts`, mapperModule(mapper, settings));
  for (const model of models) modules.set(`${TYPES_FOLDER}/${kebabCase(model.name)}.ts`, modelModule(model, settings));
  if (models.some(({ example }) => example)) modules.set(`${TYPES_FOLDER}/example.ts`, EXAMPLE_SOURCE);
  return modules;
}
