// The interface for a Java class, and the enum for a Java enum.
import { isPrimitive, type JavaType, ownTypeOf } from '../../java/java-names';
import { enumValuesOf, lineageOf, type Property, propertiesOf } from '../../java/properties';
import type { Declaration, JavaClass } from '../../java/syntax';
import { docComment, orNull } from '../module-writer';
import { memberName, stringLiteral } from '../names';
import type { PortContext } from './context';
import type { Fillings } from './fillings';
import type { JavaModule } from './java-module';

/** What the mappers show of the fields, beyond what their classes say. */
export interface FieldFacts {
  readonly fillings: Fillings;
  /** The fields that statements read of their parameters. */
  readonly used: Set<Declaration>;
  /** The fields that go into a `${}`. */
  readonly texts: Set<Declaration>;
  /** The fields of tables whose type here is not that in Java, and why. */
  readonly retyped: Map<Declaration, { readonly type: string; readonly reason: string }>;
}

/** Library classes that have no fields for a column. */
const EMPTY_BASE = /^(Object|Model)$/;

function enumOf(source: JavaClass, name: string, { names, remark }: PortContext): string[] {
  const values = enumValuesOf(source, names);
  if (!values || values.length === 0) {
    remark('manual', source.origin, `${source.name}: its stored values cannot be worked out, so it takes any`);
    return [`export type ${name} = string | number;`];
  }
  const members = source.constants.flatMap((constant, index) => {
    const value = values[index]!;
    const literal = typeof value === 'string' ? stringLiteral(value) : value;
    return [...docComment(constant.doc, '  '), `  ${constant.name} = ${literal},`];
  });
  return [`export enum ${name} {`, ...members, '}'];
}

function fieldOf(property: Property, module: JavaModule, facts: FieldFacts): string[] {
  const { name, type, declaration } = property;
  const { isRequired, isNullable = !isPrimitive(type) } = facts.fillings.of(property);
  const retyped = facts.retyped.get(declaration);
  const plain = retyped?.type ?? module.typeOf(type, declaration.origin);
  const takesText = plain === 'string' && facts.texts.has(declaration) && !facts.fillings.isRead(property);
  const written = takesText ? `string | ${module.ourType('RawSql')}` : plain;
  const doc = [...declaration.doc, ...(retyped ? [retyped.reason] : [])];
  const line = `  ${memberName(name)}${isRequired ? '' : '?'}: ${isNullable ? orNull(written) : written};`;
  return [...docComment(doc, '  '), line];
}

/** A getter is code. It becomes a field only if a statement uses it, or an interface has nothing else. */
export function isCarried(property: Property, { used, fillings }: FieldFacts): boolean {
  const { via, declaration, owner } = property;
  const isNeeded = used.has(declaration) || fillings.isRead(property);
  return via === 'field' || via === 'setter' || isNeeded || owner.kind === 'interface';
}

function interfaceOf(
  type: JavaType,
  name: string,
  module: JavaModule,
  context: PortContext,
  facts: FieldFacts,
): string[] {
  const { names, remark } = context;
  const source = type.source!;
  const [, base] = lineageOf(type, names);
  const own = propertiesOf(type, names).filter((property) => property.owner === source && isCarried(property, facts));
  for (const { via, declaration } of own) {
    if (via !== 'getter' || source.kind === 'interface' || !facts.used.has(declaration)) continue;
    remark(
      'manual',
      declaration.origin,
      `${source.name}.${declaration.name}(): a getter, written as a field that callers must set`,
    );
  }
  const members = own.flatMap((property) => fieldOf(property, module, facts));
  const isOpen = source.kind === 'interface' || (base !== undefined && !base.source && !EMPTY_BASE.test(base.name));
  if (isOpen && base) remark('foreign', source.origin, `${base.name}, the base of ${source.name}`);
  if (isOpen) members.push('  [field: string]: unknown;');

  let heritage = '';
  if (base?.source) {
    const inherited = propertiesOf(base, names).map((property) => property.name);
    const hidden = own.filter((property) => inherited.includes(property.name)).map(({ name }) => stringLiteral(name));
    const written = module.classOf(base, source.origin);
    heritage = ` extends ${hidden.length > 0 ? `Omit<${written}, ${hidden.join(' | ')}>` : written}`;
  }
  const variables = type.args.length > 0 ? `<${type.args.map((variable) => variable.name).join(', ')}>` : '';
  const head = `export interface ${name}${variables}${heritage} {`;
  return members.length > 0 ? [head, ...members, '}'] : [`${head}}`];
}

export function typeSource(
  source: JavaClass,
  name: string,
  module: JavaModule,
  context: PortContext,
  facts: FieldFacts,
): string {
  const lines =
    source.kind === 'enum'
      ? enumOf(source, name, context)
      : interfaceOf(ownTypeOf(source), name, module, context, facts);
  return [...docComment(source.doc), ...lines].join('\n');
}
