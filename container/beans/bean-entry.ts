import type { Class } from '../../support';
import { type BeanDependency, type BeanToken, type RegisteredBean, UNORDERED } from './bean-definition';

/** A field or a parameter that names no class at run time. */
export interface InjectionSite {
  readonly owner: Class;
  readonly member: string | symbol | undefined;
  readonly index?: number | undefined;
  /** With no decorator metadata, a class must be named in `@Autowired`. */
  readonly needsToken: boolean;
}

/** Says why a site names no class, if its source tells, and gives the name of the type that is written there. */
export type InjectionExplainer = (
  site: InjectionSite,
) => { readonly name: string; readonly problem: string } | undefined;

/** Where one value goes: an argument of `create`, or the field that it names. */
export type InjectionPoint = { readonly place: string; readonly field?: string | symbol } & (
  | ({ readonly kind: 'bean' } & BeanDependency)
  | { readonly kind: 'entry'; readonly entry: BeanEntry }
  | { readonly kind: 'value'; readonly expression: string; readonly designType: unknown }
  | { readonly kind: 'default'; readonly site?: InjectionSite }
  // Reported when the bean is wired: by then the chain is known, and a test may have replaced the bean.
  | { readonly kind: 'invalid'; readonly problem: string; readonly site?: InjectionSite }
);

/** A bean in a box, since promises and inversify would call the `then` of a bare one. */
export interface Held {
  readonly bean: unknown;
}

/** The one form that components, `@Bean` methods and definitions from code all take in the registry. */
export interface BeanEntry extends RegisteredBean {
  name: string;
  type: Class | undefined;
  aliases: readonly BeanToken[];
  /** What declares it, for messages: `OrderService`, `AppConfig.clock()`. */
  readonly source: string;
  /** A name that was not chosen, such as that of a minified class, gives way to another bean's. */
  readonly nameYields: boolean;
  /**
   * `managed` beans have the whole life cycle. The `product` of a FactoryBean is only advised and post-processed, and
   * what is `borrowed` from inversify only advised. A `given` object is left as it is.
   */
  readonly role: 'managed' | 'product' | 'borrowed' | 'given';
  /** The FactoryBean of a product. */
  readonly factory?: BeanEntry;
  /** Its type shows only once it, or its factory, has been made. */
  undiscovered: boolean;
  readonly parameters: readonly InjectionPoint[];
  readonly fields: readonly InjectionPoint[];
  readonly dependsOn: readonly BeanToken[];
  readonly create: (args: unknown[]) => Held | Promise<Held>;
  readonly propertiesPrefix?: string;
  readonly initMethod?: string;
  readonly destroyMethod?: string;
}

/** Every field is spelt out, so that all entries have one shape: spreading here doubles the cost of a bean. */
export function createEntry(entry: Pick<BeanEntry, 'name' | 'source' | 'create'> & Partial<BeanEntry>): BeanEntry {
  return {
    name: entry.name,
    source: entry.source,
    create: entry.create,
    factory: entry.factory,
    propertiesPrefix: entry.propertiesPrefix,
    initMethod: entry.initMethod,
    destroyMethod: entry.destroyMethod,
    type: entry.type,
    aliases: entry.aliases ?? [],
    nameYields: entry.nameYields ?? false,
    role: entry.role ?? 'managed',
    undiscovered: entry.undiscovered ?? false,
    scope: entry.scope ?? 'singleton',
    primary: entry.primary ?? false,
    lazy: entry.lazy ?? false,
    order: entry.order ?? UNORDERED,
    parameters: entry.parameters ?? [],
    fields: entry.fields ?? [],
    dependsOn: entry.dependsOn ?? [],
  };
}

/** No post-processor sees such a bean, and inversify's own classes get it without asking the context. */
export function isBorrowed(bean: RegisteredBean): boolean {
  return (bean as BeanEntry).role === 'borrowed';
}

/** No post-processor sees such a bean either. */
export function isGiven(bean: RegisteredBean): boolean {
  return (bean as BeanEntry).role === 'given';
}

/** An entry for an object that already exists. */
export function givenEntry(token: BeanToken, bean: unknown): BeanEntry {
  const name = defaultName(token);
  const found = typeof token === 'function' ? { type: token } : { aliases: [token] };
  return createEntry({ name, source: name, nameYields: true, role: 'given', create: () => ({ bean }), ...found });
}

/** `OrderService` is `orderService`, and `URLSigner` stays as it is. */
export function defaultName(token: BeanToken): string {
  if (typeof token === 'string') return token;
  const name = (typeof token === 'symbol' ? token.description : token.name) || 'unnamed';
  return /^[A-Z]{2}/.test(name) ? name : name.charAt(0).toLowerCase() + name.slice(1);
}

const LONGEST_CHAIN_SHOWN = 16;

export function describeChain(chain: readonly BeanEntry[]): string {
  const names = chain.map((entry) => entry.name);
  const hidden = names.length - LONGEST_CHAIN_SHOWN;
  if (hidden > 1) names.splice(LONGEST_CHAIN_SHOWN / 2, hidden, `(${hidden} more)`);
  return names.join(' -> ');
}
