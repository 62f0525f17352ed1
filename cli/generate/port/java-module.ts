// Writes Java types as TypeScript, and keeps track of what one module must import for them.
import { kebabCase, type Origin } from '../../../support';
import { isPrimitive, type JavaType } from '../../java/java-names';
import type { JavaClass } from '../../java/syntax';
import { ofJavaType } from '../evidence';
import type { Named } from '../model';
import { listOf } from '../module-writer';
import type { PortContext } from './context';
import { formOf, isBytes } from './type-forms';

/** Those that the engine's own table of Java types does not have. */
const MORE_SCALARS = new Map([
  ['BigInteger', 'bigint'],
  ['Calendar', 'Date'],
  ['CharSequence', 'string'],
  ['Clob', 'string'],
  ['Blob', 'Buffer'],
  ['Serializable', 'string | number | bigint'],
  ['Object', 'unknown'],
  ['Void', 'void'],
  ['void', 'void'],
]);

/** The classes that are written, each under a name that is settled once all of them are known. */
export class Ported {
  readonly all = new Map<JavaClass, Named>();

  of(source: JavaClass): Named {
    const nameOf = ({ outer, name }: JavaClass): string => (outer ? nameOf(outer) : '') + name;
    if (!this.all.has(source)) this.all.set(source, { name: nameOf(source), fullName: source.fullName });
    return this.all.get(source)!;
  }
}

export class JavaModule {
  readonly #context: PortContext;
  readonly #ported: Ported;
  readonly #types = new Set<Named>();
  readonly #ours = new Set<string>();

  constructor(context: PortContext, ported: Ported) {
    this.#context = context;
    this.#ported = ported;
  }

  /** A value that is imported from beanbatis. */
  ours(name: string): string {
    this.#ours.add(name);
    return name;
  }

  ourType(name: string): string {
    this.#ours.add(`type ${name}`);
    return name;
  }

  nameOf(named: Named): string {
    this.#types.add(named);
    return named.name;
  }

  /** `folder` leads to the types. */
  imports(folder: string, extension: string, own?: Named): string[] {
    const types = [...this.#types].filter((named) => named !== own).map(({ name }) => name);
    return [
      ...(this.#ours.size > 0 ? [`import { ${[...this.#ours].sort().join(', ')} } from 'beanbatis';`] : []),
      ...types.sort().map((name) => `import type { ${name} } from '${folder}/${kebabCase(name)}${extension}';`),
    ];
  }

  /** Without null. `object` writes the type of an object, if that is to be more than its name. */
  typeOf(type: JavaType, origin: Origin, object = (name: string, _type: JavaType) => name): string {
    const { kind, item } = formOf(type, this.#context.names);
    const isOwnItem = item.source !== undefined && item.source === type.source;
    const inner = (): string => (isOwnItem ? 'unknown' : this.typeOf(item, origin, object));
    if (kind === 'list') return listOf(inner());
    if (kind === 'set') return `Set<${inner()}>`;
    if (kind === 'map') return `Record<string, ${inner()}>`;
    if (kind === 'optional') return inner();
    if (type.isVariable) return type.name;
    if (!type.source) return this.#scalarOf(type, origin);
    const name = this.classOf(type, origin);
    return type.source.kind === 'enum' ? name : object(name, type);
  }

  /** A class of the sources, with its type arguments. */
  classOf({ source, args }: JavaType, origin: Origin): string {
    const name = this.nameOf(this.#ported.of(source!));
    const written = source!.typeParameters.map((_, at) => (args[at] ? this.typeOf(args[at], origin) : 'unknown'));
    return written.length > 0 ? `${name}<${written.join(', ')}>` : name;
  }

  #scalarOf(type: JavaType, origin: Origin): string {
    const { name, fullNames = [] } = type;
    if (isBytes(type)) return 'Buffer';
    if (/^[lL]ong$/.test(name)) return this.#context.long;
    const isOfJava = isPrimitive(type) || fullNames.some((each) => each.startsWith('java.'));
    const known = isOfJava ? ofJavaType(`java.${name}`)?.type : undefined;
    const scalar = (isOfJava ? MORE_SCALARS.get(name) : undefined) ?? known;
    if (!scalar) {
      this.#context.remark(
        'foreign',
        origin,
        fullNames.length === 1 ? fullNames[0]!.replace(/^java\.lang\./, '') : name,
      );
    }
    return scalar ?? 'unknown';
  }
}
