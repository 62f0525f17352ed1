// The rules about what a statement reads of its parameters.
import type { DeclaredType } from '../../declarations/declared-type';
import { destinationsOf } from '../../mapper/executor/outputs';
import { MethodArguments } from '../../mapper/sql/call-values';
import { isRawSql } from '../../mapper/sql/raw-sql';
import { pathKey, type Reference } from '../../mapper/sql/references';
import { unfilled } from '../analysis/environment';
import { comparisonOf } from '../analysis/expression-tree';
import type { Engine } from './engines';
import type { Findings } from './findings';
import { describeType, isScalar, sampleOf, type Signature } from './signature';
import type { CheckedStatement } from './subject';

const shown = ({ label }: Reference): string => label.replace(/\s+/g, ' ');

function checkName(name: string, signature: Signature, reference: Reference, findings: Findings): void {
  const found = signature.follow(reference);
  const opening = `${name} uses ${shown(reference)}, but`;
  if ('reason' in found) {
    // A method with no parameters may share a fragment whose branches it leaves off.
    const isLeftOff = signature.parameters.length === 0 && reference.inFragment && reference.isConditional;
    if (found.step < reference.inherited || reference.viaGetter || isLeftOff) return;
    findings.add('unknown-name', reference.origin, `${opening} ${found.reason}`, name + found.reason);
  } else if (reference.use === 'collection' && isScalar(found.type) && found.type.kind !== 'buffer') {
    findings.add('unknown-name', reference.origin, `${opening} that is ${describeType(found.type)}, not a list.`);
  }
}

/** A lone scalar answers to any name, which hides a parameter that was forgotten. */
function checkLoneValue(name: string, signature: Signature, all: readonly Reference[], findings: Findings): void {
  const { lone } = signature;
  const values = all.filter(({ use, isLocal, inherited }) => use === 'value' && !isLocal && inherited === 0);
  if (!lone || !isScalar(lone.type) || !values.some(({ path }) => path[0] === lone.name)) return;
  const strangers = values.filter(
    ({ path: [root = ''] }) => !signature.named(root) && !/^(value|_parameter)$/.test(root),
  );
  for (const reference of strangers) {
    const message = `${name} has only the parameter ${lone.name}, so ${shown(reference)} gets the same value. Add a parameter, or write #{${lone.name}}.`;
    findings.add('lone-value', reference.origin, message);
  }
}

function checkKeys({ name, statement }: CheckedStatement, { parameters }: Signature, findings: Findings): void {
  const { kind, origin } = statement.definition;
  if (parameters.length === 0 || kind === 'select') return;
  const names = parameters.map((parameter) => parameter.name);
  const values = parameters.map(({ type }) => sampleOf(type));
  for (const key of statement.keys) {
    if (destinationsOf(new MethodArguments(names, values), key).length > 0) continue;
    const owner = parameters.find(({ type }) => !isScalar(type));
    const remedy =
      owner && names.length > 1 ? `Did you mean ${owner.name}.${key}?` : 'Pass an object, or remove keyProperty.';
    findings.add('unknown-name', origin, `${name} has no object to set the key ${key} on. ${remedy}`);
  }
}

function checkEmptyStringTest(
  name: string,
  type: DeclaredType,
  reference: Reference,
  all: readonly Reference[],
  findings: Findings,
): void {
  const isComparedWith = ({ expression, parent }: Reference, ...wanted: unknown[]): boolean =>
    parent?.kind === 'binary' &&
    (comparisonOf(expression, parent)?.values.some((value) => wanted.includes(value)) ?? false);
  const isZeroMember = type.kind === 'enum' && [...type.members.values()].includes(0);
  const hasEmptyValue = isZeroMember || /boolean|number|bigint/.test(type.kind);
  if (!hasEmptyValue || !isComparedWith(reference, '')) return;
  const dropped = type.kind === 'boolean' ? 'false' : '0';
  const key = pathKey(reference.path);
  const sameTest = all.filter((other) => other.origin === reference.origin && pathKey(other.path) === key);
  if (sameTest.some((other) => isComparedWith(other, 0, false))) return;
  const message = `${name} compares ${reference.path.at(-1)}, ${describeType(type)}, with '' in ${shown(reference)}. There ${dropped} counts as empty, and is dropped. Test only for null.`;
  findings.add('empty-string-test', reference.origin, message, key);
}

function checkSubstitution(
  name: string,
  type: DeclaredType | undefined,
  reference: Reference,
  isRaw: boolean,
  findings: Findings,
): void {
  const item = type && 'element' in type ? type.element : type;
  if (item && (/^(number|bigint|boolean|enum)$/.test(item.kind) || (isRawSql(item) && !isRaw))) return;
  const danger = isRaw
    ? "With textSubstitution 'raw', any text goes into the SQL."
    : 'It takes only a name, a number or a sort list, unless it is wrapped in rawSql().';
  const message = `${name} puts a caller's text into the SQL with ${shown(reference)}. ${danger} Use #{}, or declare it as a union of literals.`;
  findings.add('text-substitution', reference.origin, message, reference.label);
}

export function checkParameters(
  subject: CheckedStatement,
  { configuration, hidesVariables }: Engine,
  findings: Findings,
): void {
  const { name, signature } = subject;
  const isVariable = (reference: Reference): boolean => {
    const key = pathKey(reference.path);
    if (reference.label !== unfilled(key)) return false;
    return Object.hasOwn(configuration.variables, key) || (hidesVariables && !signature?.declared(reference));
  };
  const references = subject.statement.bodies.flatMap((body) => body.references).filter((each) => !isVariable(each));
  for (const reference of references) {
    const type = signature?.declared(reference)?.type;
    if (signature) checkName(name, signature, reference, findings);
    if (type) checkEmptyStringTest(name, type, reference, references, findings);
    if (reference.use === 'text' && (type || !signature)) {
      checkSubstitution(name, type, reference, configuration.settings.textSubstitution === 'raw', findings);
    }
  }
  if (!signature) return;
  checkLoneValue(name, signature, references, findings);
  checkKeys(subject, signature, findings);
}
