// The declaration of one method of a Java mapper.
import type { Origin } from '../../../support';
import type { MapperParameter } from '../../java/interfaces';
import { isPrimitive, type JavaType } from '../../java/java-names';
import { isAnnotated, propertiesOf } from '../../java/properties';
import type { Model } from '../model';
import { docComment, listOf, orNull, wrapSignature } from '../module-writer';
import { claim, isVariableName } from '../names';
import type { PortContext } from './context';
import { decoratorSource } from './decorators';
import type { Fillings } from './fillings';
import type { JavaModule } from './java-module';
import type { PortedMethod } from './select-methods';
import { formOf } from './type-forms';

/** A method, and what its statement shows. */
export interface Signature extends PortedMethod {
  readonly isSelect: boolean;
  /** It reaches parameters by their positions, which in Java count a page among them. */
  readonly countsPage: boolean;
  /** The names that it puts into a `${}`, and those that it tests for null. */
  readonly texts: ReadonlySet<string>;
  readonly tested: ReadonlySet<string>;
  /** What the rows really are, where the XML makes subclasses of the declared type. */
  readonly rows: readonly JavaType[];
  /** Its rows are objects rather than single values, which matters where Java's type does not tell. */
  readonly givesObjects: boolean;
  /** Its rows are single values, of a column that the database lets be NULL. */
  readonly hasNulls: boolean;
  /** The class that stands for each parameter that is an Example of MyBatis Generator. */
  readonly examples: ReadonlyMap<MapperParameter, Model>;
}

/** `unknown` alone would not say that there is one row. */
const ANY_VALUE = 'string | number | bigint | boolean | Date | Buffer';

const SORTED_SET = /^(Tree|Sorted|Navigable)Set$/;

export class MethodSource {
  readonly #method: Signature;
  readonly #module: JavaModule;
  readonly #context: PortContext;
  readonly #fillings: Fillings;
  readonly #origin: Origin;

  constructor(method: Signature, module: JavaModule, context: PortContext, fillings: Fillings) {
    this.#method = method;
    this.#module = module;
    this.#context = context;
    this.#fillings = fillings;
    this.#origin = method.declaration.origin;
  }

  lines(): string[] {
    const { declaration, decorators, parameters, required } = this.#method;
    const taken = new Set<string>();
    const list = parameters.map((parameter, at) => {
      const name = claim(this.#nameOf(parameter, at), taken);
      return `${name}${at < required ? '' : '?'}: ${this.#parameterType(parameter)}`;
    });
    const head = [
      ...docComment(declaration.doc, '  '),
      ...decorators.map(
        (decorator) => `  ${decoratorSource({ ...decorator, name: this.#module.ours(decorator.name) })}`,
      ),
    ];
    if (this.#method.hidesBase) {
      this.#remark("it takes the place of BaseMapper's method of that name");
      head.push("  // @ts-ignore: it takes the place of BaseMapper's method, whose types may differ.");
    }
    if (this.#method.countsPage) this.#remark('its statement goes by position, in which a PageRequest does not count');
    // TypeScript allows a decorator only on the property form.
    const [open, close] = decorators.length > 0 ? [': (', ') =>'] : ['(', '):'];
    return [...head, ...wrapSignature(`  abstract ${declaration.name}${open}`, list, `${close} ${this.#result()};`)];
  }

  #remark(message: string): void {
    const { owner, declaration } = this.#method;
    this.#context.remark('changed', this.#origin, `${owner.name}.${declaration.name}: ${message}`);
  }

  #nameOf({ name, declaration }: MapperParameter, at: number): string {
    if (isVariableName(name)) return name;
    if (name !== declaration.name || this.#method.parameters.length > 1) {
      this.#remark(`no parameter can be named ${name}, so its statement must say param${at + 1}`);
    }
    return isVariableName(declaration.name) ? declaration.name : `${declaration.name}Value`;
  }

  #parameterType(parameter: MapperParameter): string {
    const { name, type, declaration } = parameter;
    const { texts, tested, examples, parameters, isSelect } = this.#method;
    const { names } = this.#context;
    const module = this.#module;
    const { kind, item } = formOf(type, names);
    const example = examples.get(parameter);
    // Java allows null for any Example, which in a write means every row.
    if (example) return isSelect ? orNull(module.nameOf(example)) : module.nameOf(example);
    if (kind === 'page') return module.ourType('PageRequest');
    if (kind === 'rowBounds') return module.ourType('RowBounds');
    if (kind === 'resultHandler') return `${module.ourType('ResultHandler')}<${this.#row(item)}>`;

    // As in Java, a caller sets only the fields that it means to.
    const partial = (written: string, object: JavaType): string =>
      propertiesOf(object, names).some((each) => this.#fillings.of(each).isRequired) ? `Partial<${written}>` : written;
    const plain = module.typeOf(type, this.#origin, partial);
    const isText = plain === 'string' && (texts.has(name) || (parameters.length === 1 && texts.size > 0));
    const written = isText ? `string | ${module.ourType('RawSql')}` : plain;
    const isValue = (kind === 'value' && (type.source?.kind ?? 'enum') === 'enum') || kind === 'optional';
    const takesNull = isValue || tested.has(name) || isAnnotated(declaration, /^Nullable$/);
    const refusesNull = isPrimitive(type) || isAnnotated(declaration, /^No[nt][Nn]ull$/);
    return takesNull && !refusesNull ? orNull(written) : written;
  }

  #row(declared: JavaType): string {
    const { rows } = this.#method;
    const isSubtyped = rows.length > 0 && formOf(declared, this.#context.names).kind === 'value';
    return (isSubtyped ? rows : [declared]).map((type) => this.#module.typeOf(type, this.#origin)).join(' | ');
  }

  /** For a row whose type cannot be left open. */
  #knownRow(declared: JavaType): string {
    const row = this.#row(declared);
    if (row !== 'unknown') return row;
    return this.#method.givesObjects ? 'Record<string, unknown>' : ANY_VALUE;
  }

  /** Under a decorator, no `resultType` tells what `unknown` rows are. */
  #itemOf(declared: JavaType): string {
    const { statementId, hasNulls } = this.#method;
    const row = statementId === undefined ? this.#knownRow(declared) : this.#row(declared);
    return hasNulls ? orNull(row) : row;
  }

  #setOf(item: JavaType): string {
    const row = this.#itemOf(item);
    const isComparable = item.source?.kind === 'enum' || /^(string|number|bigint|boolean)( \| null)?$/.test(row);
    if (!isComparable) this.#remark('a Set keeps objects that are equal, so make its select distinct');
    if (SORTED_SET.test(this.#method.returns.name)) this.#remark('its Set is not sorted, so give its select an order');
    return `Set<${row}>`;
  }

  #result(): string {
    const { returns, decorators, parameters, isSelect } = this.#method;
    const { names } = this.#context;
    const { kind, item, key } = formOf(returns, names);
    const has = (name: string): boolean => decorators.some((decorator) => decorator.name === name);
    if (/^void$/i.test(returns.name)) return 'Promise<void>';
    if (has('Flush')) return `Promise<${this.#module.ourType('BatchResult')}[]>`;
    if (!isSelect) {
      if (!/^(int|integer|long|boolean)$/i.test(returns.name)) {
        this.#remark(`a write gives a count, not a ${returns.name}`);
      }
      return /^boolean$/i.test(returns.name) ? 'Promise<boolean>' : 'Promise<number>';
    }
    if (kind === 'cursor') return `AsyncIterable<${this.#itemOf(item)}>`;
    if (kind === 'map' && has('MapKey')) {
      return `Promise<Map<${this.#module.typeOf(key, this.#origin)}, ${this.#row(item)}>>`;
    }
    if (kind === 'page' && parameters.some(({ type }) => formOf(type, names).kind === 'page')) {
      return `Promise<${this.#module.ourType('Page')}<${this.#itemOf(item)}>>`;
    }
    if (kind === 'set') return `Promise<${this.#setOf(item)}>`;
    if (kind === 'list' || kind === 'page') return `Promise<${listOf(this.#itemOf(item))}>`;
    const single = this.#knownRow(kind === 'optional' ? item : returns);
    return `Promise<${isPrimitive(returns) ? single : orNull(single)}>`;
  }
}
