// Holds what a statement reads and sets of its parameters against what its method declares.
import type { DeclaredType } from '../../declarations/declared-type';
import type { Compilation } from '../compilation';
import { comparisonOf } from '../expression/compared-values';
import { pathKey } from '../sql/paths';
import { type Reference, referencesOf } from '../sql/references';
import { type DeadEnd, describeType, isScalar, Signature } from '../sql/signature';
import { checkKeys } from './key-properties';
import { statementUses } from './statement-uses';
import type { CheckOptions, Reporter, Warn } from './warning';

/** What one method reads in one statement. */
interface Reads {
  readonly name: string;
  readonly signature: Signature;
  readonly references: readonly Reference[];
}

const DROPS_EMPTY = new Set(['boolean', 'number', 'bigint']);

export const shown = ({ label }: Reference): string => label.replace(/\s+/g, ' ');

/** A `${name}` that is, or may be, a variable whose value `check` cannot know. */
export function isUnfilled(
  reference: Reference,
  signature: Signature | undefined,
  variables: object,
  { hidesVariables }: CheckOptions,
): boolean {
  const key = pathKey(reference.path);
  if (reference.label !== `\${${key}}`) return false;
  return Object.hasOwn(variables, key) || (hidesVariables === true && !signature?.declared(reference));
}

function reportDeadEnd({ name, signature }: Reads, reference: Reference, { step, reason }: DeadEnd, warn: Warn): void {
  // A method with no parameters may share a fragment whose branches it leaves off.
  const isLeftOff = signature.parameters.length === 0 && reference.inFragment && reference.isConditional;
  if (step < reference.inherited || reference.viaGetter || isLeftOff) return;
  warn('unknown-name', reference.origin, `${name} uses ${shown(reference)}, but ${reason}`, name + reason);
}

function checkCollection({ name }: Reads, reference: Reference, type: DeclaredType, warn: Warn): void {
  if (!isScalar(type) || type.kind === 'buffer') return;
  const message = `${name} uses ${shown(reference)}, but that is ${describeType(type)}, not a list.`;
  warn('unknown-name', reference.origin, message);
}

/** A lone scalar answers to any name, which hides a parameter that was forgotten. */
function checkLoneValue({ name, signature, references }: Reads, warn: Warn): void {
  const { lone } = signature;
  if (!lone || !isScalar(lone.type)) return;
  const values = references.filter(({ use, isLocal, inherited }) => use === 'value' && !isLocal && inherited === 0);
  if (!values.some(({ path }) => path[0] === lone.name)) return;
  for (const reference of values) {
    const root = reference.path[0]!;
    if (signature.named(root) || signature.isKey(root) || /^(value|_parameter)$/.test(root)) continue;
    const message = `${name} has only the parameter ${lone.name}, so ${shown(reference)} gets the same value. Add a parameter, or write #{${lone.name}}.`;
    warn('lone-value', reference.origin, message);
  }
}

function isComparedWith({ expression, parent }: Reference, ...wanted: unknown[]): boolean {
  const comparison = parent?.kind === 'binary' ? comparisonOf(expression, parent) : undefined;
  return comparison?.values.some((value) => wanted.includes(value)) ?? false;
}

function checkEmptyStringTest({ name, references }: Reads, reference: Reference, type: DeclaredType, warn: Warn): void {
  const hasEmptyValue = type.kind === 'enum' ? [...type.members.values()].includes(0) : DROPS_EMPTY.has(type.kind);
  if (!hasEmptyValue || !isComparedWith(reference, '')) return;
  const dropped = type.kind === 'boolean' ? 'false' : '0';
  const key = pathKey(reference.path);
  const sameTest = references.filter((other) => other.origin === reference.origin && pathKey(other.path) === key);
  if (sameTest.some((other) => isComparedWith(other, 0, false))) return;
  const message = `${name} compares ${reference.path.at(-1)}, ${describeType(type)}, with '' in ${shown(reference)}. There ${dropped} counts as empty, and is dropped. Test only for null.`;
  warn('empty-string-test', reference.origin, message, key);
}

export function checkParameterNames(compilation: Compilation, reporter: Reporter, options: CheckOptions): void {
  const { types, sql } = compilation.context;
  for (const use of statementUses(compilation)) {
    const { name, statement, mapper, method } = use;
    const warn = reporter.warnOf(name, reporter.levelsOf({ id: statement.id, mapper, method }));
    const { selectKey, generatedKeys, nodes } = statement;
    const keys = (selectKey?.keys ?? generatedKeys).map(({ property }) => property);
    const signature = new Signature(method, keys, types.handlers);
    const references = referencesOf(nodes);
    if (selectKey) references.push(...referencesOf(selectKey.query.nodes));
    const reads = { name, signature, references };
    for (const reference of references) {
      const found = signature.follow(reference, !reference.mapping);
      if ('reason' in found) {
        if (!isUnfilled(reference, signature, sql.variables, options)) reportDeadEnd(reads, reference, found, warn);
      } else if (reference.use === 'collection') checkCollection(reads, reference, found.type, warn);
      else if (reference.parent) checkEmptyStringTest(reads, reference, found.type, warn);
    }
    checkLoneValue(reads, warn);
    // What a <selectKey> finds for the statement's own SQL needs no declared place.
    const isRead = (key: string): boolean => references.some(({ path }) => pathKey(path) === key);
    checkKeys(use, signature, selectKey ? keys.filter((key) => !isRead(key)) : keys, warn);
  }
}
