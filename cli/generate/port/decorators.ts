// From the annotations of MyBatis to our decorators of the same names.
import { MYBATIS_REDIS_CACHE } from '../../../mapper/cache/cache-regions';
import { type Origin, simpleName } from '../../../support';
import { type Attributes, attributesOf, itemsOf, textOf, type Value } from '../../java/constants';
import { annotationName } from '../../java/interfaces';
import type { Annotation, Declaration, JavaClass } from '../../java/syntax';
import { memberName, stringLiteral } from '../names';
import type { PortContext } from './context';

export interface Decorator {
  readonly name: string;
  readonly args: readonly Value[];
}

/** They tell nothing that the declaration does not. */
const NEEDLESS =
  /^(Mapper|ResultType|Repository|Component|Override|SuppressWarnings|Deprecated|Generated|SafeVarargs|Nullable|No[nt][Nn]ull)$/;
const LISTS = ['results', 'constructArgs', 'cases'];
const DEFAULTS = ['', 'UNDEFINED', 'DEFAULT', 'void'];

export function literalOf(value: Value): string {
  if (typeof value === 'string') {
    return value.includes('\n') ? `\`${value.replace(/[\\`]|\$\{/g, '\\$&')}\`` : stringLiteral(value);
  }
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${itemsOf(value).map(literalOf).join(', ')}]`;
  const entries = Object.entries(value as Attributes).filter(([, item]) => item !== undefined);
  return `{ ${entries.map(([key, item]) => `${memberName(key)}: ${literalOf(item!)}`).join(', ')} }`;
}

/** An empty object of options at the end is left out. */
export function decoratorSource({ name, args }: Decorator): string {
  return `@${name}(${args
    .map(literalOf)
    .join(', ')
    .replace(/(, )?\{ {2}\}$/, name === 'Options' ? '{}' : '')})`;
}

/** Attributes as our options, which have the same names. */
function optionsOf(value: Value, onHandler: (name: string) => void): Attributes {
  const entries = Object.entries(value as Attributes).map(([key, item]): [string, Value | undefined] => {
    if (LISTS.includes(key)) return [key, itemsOf(item).map((each) => optionsOf(each, onHandler))];
    if (key === 'one' || key === 'many') return [key, optionsOf(item!, onHandler)];
    if (typeof item === 'string' && key !== 'value' && DEFAULTS.includes(item)) return [key, undefined];
    if (key === 'typeHandler') onHandler(textOf(item));
    if (key === 'fetchType') return [key, textOf(item).toLowerCase()];
    if (key === 'timeout' || key === 'fetchSize') return [key, Number(item) < 0 ? undefined : item];
    return [key, key === 'flushCache' ? /^true$/i.test(textOf(item)) : item];
  });
  return Object.fromEntries(entries);
}

function decoratorsFor(name: string, attributes: Attributes, origin: Origin, context: PortContext): Decorator[] {
  const onHandler = (handler: string): void => context.remark('handler', origin, handler);
  const { value, resultSetType, ...rest } = attributes;
  const options = optionsOf(rest, onHandler);
  const entries = (): Attributes[] => itemsOf(value).map((entry) => optionsOf(entry, onHandler));
  if (resultSetType !== undefined) context.remark('annotation', origin, 'the resultSetType of @Options');
  if (name.endsWith('.List')) {
    return itemsOf(value).flatMap((each) => decoratorsFor(name.split('.')[0]!, each as Attributes, origin, context));
  }
  if (/^(Select|Insert|Update|Delete)$/.test(name)) return [{ name, args: [value ?? '', options] }];
  if (/^(Options|SelectKey|TypeDiscriminator)$/.test(name)) return [{ name, args: [options] }];
  if (/^(Results|ConstructorArgs)$/.test(name)) return [{ name, args: [entries(), options] }];
  if (/^(ResultMap|MapKey|Flush)$/.test(name)) return [{ name, args: itemsOf(value) }];
  if (name === 'CacheNamespaceRef') return [{ name, args: [value ?? rest.name ?? ''] }];
  context.remark('annotation', origin, `@${name}`);
  return [];
}

function cacheOf(attributes: Attributes, origin: Origin, scope: JavaClass, { names, remark }: PortContext): Decorator {
  const { implementation, eviction, readWrite, properties, ...rest } = attributes;
  const store =
    implementation === undefined ? undefined : names.resolve({ name: textOf(implementation), args: [] }, scope);
  const isRedis = store?.fullNames?.includes(MYBATIS_REDIS_CACHE);
  if (store && !isRedis) remark('annotation', origin, 'the implementation of @CacheNamespace');
  const pairs = itemsOf(properties).map((each) => [(each as Attributes).name, (each as Attributes).value]);
  const options = {
    implementation: isRedis ? 'redis' : undefined,
    ...rest,
    eviction:
      eviction &&
      simpleName(textOf(eviction))
        .replace(/Cache$/, '')
        .toUpperCase(),
    readOnly: readWrite === undefined ? undefined : !readWrite,
    properties: properties && (Object.fromEntries(pairs) as Attributes),
  };
  return { name: 'CacheNamespace', args: [options] };
}

/** `ofMybatis` are among its annotations; the others are listed. Throws a BuilderError for a value that is not known. */
export function decoratorsOf(
  { annotations }: Declaration,
  ofMybatis: readonly Annotation[],
  scope: JavaClass,
  context: PortContext,
): Decorator[] {
  const telling = annotations.filter((annotation) => !NEEDLESS.test(annotationName(annotation)));
  const loose = { Results: [] as Value[], ConstructorArgs: [] as Value[] };
  const decorators = telling.flatMap((annotation) => {
    const name = annotationName(annotation);
    if (!ofMybatis.includes(annotation)) {
      context.remark('annotation', annotation.origin, `@${name}`);
      return [];
    }
    const attributes = attributesOf(annotation, scope, context.names);
    if (name === 'CacheNamespace') return [cacheOf(attributes, annotation.origin, scope, context)];
    if (name !== 'Result' && name !== 'Arg') return decoratorsFor(name, attributes, annotation.origin, context);
    // These two may be repeated without their container.
    loose[name === 'Result' ? 'Results' : 'ConstructorArgs'].push(attributes);
    return [];
  });
  const gathered = Object.entries(loose).filter(([, value]) => value.length > 0);
  return [
    ...decorators,
    ...gathered.flatMap(([name, value]) => decoratorsFor(name, { value }, telling[0]!.origin, context)),
  ];
}
