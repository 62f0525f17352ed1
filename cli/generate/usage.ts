import { ITEM, KEY } from '../../mapper/sql/paths';
import type { Reference } from '../../mapper/sql/references';
import { comparisonOf } from '../../mapper/expression/compared-values';
import type { ParsedStatement } from '../analysis/statement-body';
import { type Evidence, ofAttributes, ofJavaType, ofValue } from './evidence';

const STRING_METHOD =
  /^(trim|length|startsWith|endsWith|substring|split|to(Lower|Upper)Case|replace(All)?|matches|isBlank)$/;

function evidenceIn({ mapping, expression, parent, use, viaGetter }: Reference): (Evidence | undefined)[] {
  if (mapping) return [ofAttributes(mapping)];
  const values = comparisonOf(expression, parent)?.values;
  if (values) return values.map((value) => ofValue(value, 'usage'));
  const operator = parent && 'operator' in parent ? parent.operator : '';
  const isTest = parent ? parent.kind === 'conditional' && parent.test === expression : use === 'test';
  const isFlagGetter = viaGetter && expression?.kind === 'call' && expression.name.startsWith('is');
  if (isTest || isFlagGetter || /^(!|&&|\|\|)$/.test(operator)) return [{ type: 'boolean', source: 'usage' }];
  if (parent?.kind === 'call' && STRING_METHOD.test(parent.name)) return [{ type: 'string', source: 'usage' }];
  if (parent?.kind !== 'binary') return [];
  if (/^[-*/%]$/.test(operator)) return [{ type: 'number', source: 'usage' }];
  const hasText = [parent.left, parent.right].some((side) => side.kind === 'literal' && typeof side.value === 'string');
  return operator === '+' && hasText ? [{ type: 'string', source: 'usage' }] : [];
}

/** A part of a statement's parameter, with what is read of it. */
export class Usage {
  readonly children = new Map<string, Usage>();
  /** Those that end here. */
  readonly references: Reference[] = [];
  /** Set when a key is written here. */
  key: Evidence | undefined;

  constructor(readonly name: string) {}

  at([name, ...rest]: readonly string[]): Usage {
    if (name === undefined) return this;
    if (!this.children.has(name)) this.children.set(name, new Usage(name));
    return this.children.get(name)!.at(rest);
  }

  /** The children that are properties, not items or what every list and string has. */
  get fields(): Usage[] {
    const isBuiltIn = ({ name, references }: Usage): boolean =>
      /^(size|length|isEmpty|empty|keys|keySet)$/.test(name) &&
      this.name !== '' &&
      !references.some(({ mapping }) => mapping);
    return [...this.children.values()].filter(
      (child) => child.name !== ITEM && child.name !== KEY && !isBuiltIn(child),
    );
  }

  get allReferences(): Reference[] {
    return [...this.references, ...[...this.children.values()].flatMap((child) => child.allReferences)];
  }

  get isList(): boolean {
    const isListUse = ({ use, parent, expression }: Reference): boolean =>
      use === 'collection' ||
      use === 'list' ||
      (parent?.kind === 'call' && parent.name === 'size' && parent.target === expression);
    return (
      this.children.has(ITEM) ||
      (this.fields.length === 0 && (this.children.has('size') || this.isRecord || this.references.some(isListUse)))
    );
  }

  /** A loop through its keys, or one whose index is named like a key, shows a map. */
  get isRecord(): boolean {
    const hasKeys = ['keys', 'keySet'].some((name) => this.children.has(name));
    return hasKeys || this.references.some(({ index = '' }) => /^k$|key|col|field|name/i.test(index));
  }

  /** Every call needs it. Null in a `${}` is just no text. */
  get isNeeded(): boolean {
    return this.allReferences.some(
      ({ isConditional, use, mapping, path }) =>
        !isConditional && mapping?.mode !== 'OUT' && !(use === 'text' && path.length > 1),
    );
  }

  get isTested(): boolean {
    return this.references.some(
      ({ use, expression, parent }) => use === 'test' && comparisonOf(expression, parent)?.values.includes(null),
    );
  }

  /** The statement writes to it. */
  get isOutput(): boolean {
    return this.key !== undefined || this.references.some(({ mapping }) => (mapping?.mode ?? 'IN') !== 'IN');
  }

  /** What its attributes and the expressions around it show. */
  get evidence(): (Evidence | undefined)[] {
    const shown = this.references.flatMap(evidenceIn);
    return [...shown, this.key, this.children.has('length') ? { type: 'string', source: 'hint' } : undefined];
  }
}

/** The root stands for the whole parameter, and its children for the names that the statement uses. */
export function usageOf({ bodies, keys, keyType }: ParsedStatement): Usage {
  const root = new Usage('');
  for (const reference of bodies.flatMap(({ references }) => references).filter(({ isLocal }) => !isLocal)) {
    root.at(reference.path.slice(reference.path[0] === '_parameter' ? 1 : 0)).references.push(reference);
  }
  const [first, second] = root.fields;
  const only = first?.isList && !second ? first : undefined;
  for (const key of keys) {
    const path = key.split('.');
    // Keys go to each item of a list, whether or not the path names the list.
    const owner = path.length > 1 ? root.children.get(path[0]!) : only;
    const target = owner?.isList ? owner.at([ITEM, ...path.slice(path.length > 1 ? 1 : 0)]) : root.at(path);
    target.key = ofJavaType(keyType) ?? { type: 'number', source: keyType ? 'hint' : 'usage' };
  }
  return root;
}
