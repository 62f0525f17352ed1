import type { MethodDeclaration } from './declared-type';
import { type CallSignature, type Reading, UNKNOWN } from './types/reading';
import { type ParameterReading, readParameters, withTypeArguments } from './types/signatures';

/** What a signature declares, or else the rest of a sentence that begins with the method's name. */
export type MethodReading = Omit<MethodDeclaration, 'origin' | 'name' | 'declaredIn'> | string;

export const OVERLOADED = 'is overloaded, but one name has one statement. Give each form its own name.';
export const NOT_A_METHOD =
  'is abstract but not a method, so no statement can implement it. Give it a function type, or a value.';

type Result = Pick<MethodDeclaration, 'returns' | 'row' | 'key'> & Partial<Pick<MethodDeclaration, 'empty'>>;

const FORMS =
  'Declare Promise<T[]>, Promise<T | null>, Promise<T>, Promise<Set<T>>, Promise<Map<K, T>>, Promise<Page<T>>, Promise<void> or AsyncIterable<T>.';

/** The result that a promise of this type stands for, or why it stands for none. */
function promisedResult({ type, form, orNull, orUndefined }: Reading): Result | string {
  if (form?.kind === 'void' || form?.kind === 'nothing') return { returns: 'void', row: UNKNOWN.type };
  if (form?.kind === 'page') return { returns: 'page', row: form.of.type };
  if (form?.kind === 'ambiguous') return `which may be one row or many. ${FORMS}`;
  if (form && form.kind !== 'single') return `which a mapper cannot return. ${FORMS}`;
  if (type.kind === 'array') return { returns: 'many', row: type.element };
  if (type.kind === 'set') return { returns: 'set', row: type.element };
  if (type.kind === 'map') return { returns: 'map', row: type.element, key: type.key };
  if (orNull || orUndefined) return { returns: 'optional', row: type, empty: orNull ? 'null' : 'undefined' };
  if (type.kind !== 'unknown' || form) return { returns: 'one', row: type };
  if (type.unresolved === undefined) return `which may be one row or many. ${FORMS}`;
  return (
    `but ${type.unresolved} cannot be followed to its declaration, so it may be one row or many. ` +
    'Check its import, or let the return type say which: T[], T | null, or an interface that extends it.'
  );
}

function resultOf({ form, orNull, orUndefined }: Reading): Result | string {
  if (form?.kind === 'cursor') return { returns: 'cursor', row: form.of.type };
  if (form?.kind === 'promise' && !orNull && !orUndefined) return promisedResult(form.of);
  return `which a mapper cannot return. ${FORMS}`;
}

/** The method that has this return type and these parameters, be they the reader's or the checker's. */
export function methodOf(
  returned: { readonly text: string; readonly reading: Reading } | undefined,
  readings: readonly ParameterReading[],
): MethodReading {
  if (!returned) return `has no return type. ${FORMS}`;
  const result = resultOf(returned.reading);
  if (typeof result === 'string') return `returns ${returned.text}, ${result}`;

  const parameters = readings.map(({ parameter }) => parameter);
  if (result.returns === 'page' && !parameters.some(({ role }) => role === 'pageRequest')) {
    return 'returns a Page, but has no parameter that says which. Add one of type PageRequest.';
  }
  const handled = readings.flatMap(({ reading: { form } }) => (form?.kind === 'resultHandler' ? [form.of.type] : []));
  return { empty: 'null', ...result, parameters, row: handled[0] ?? result.row };
}

export function readMethod({ parameters, returnType, typeParameters, context: outer }: CallSignature): MethodReading {
  const context = withTypeArguments(typeParameters, [], outer);
  const returned = returnType && { text: context.scope.textOf(returnType), reading: context.read(returnType, context) };
  return methodOf(returned, readParameters(parameters, context));
}
