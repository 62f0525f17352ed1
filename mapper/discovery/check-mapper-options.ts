import { didYouMean } from '../../support/did-you-mean';
import { ConfigurationError } from '../../support/errors';

const RETURNS = ['many', 'optional', 'one', 'map', 'cursor', 'page', 'count', 'boolean', 'void'];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function fail(message: string): never {
  throw new ConfigurationError(`@Mapper: ${message}`);
}

function checkKeys(object: object, known: readonly string[], place: string): void {
  const key = Object.keys(object).find((name) => !known.includes(name));
  if (key !== undefined) fail(`${place}${key} is unknown. Use ${known.join(' and ')}.${didYouMean(key, known)}`);
}

function checkMethod(place: string, method: unknown): void {
  if (!isRecord(method)) fail(`${place} must be an object such as { params: ['id'], returns: 'optional' }.`);
  checkKeys(method, ['params', 'returns'], `${place}.`);
  const { params = [], returns = 'many' } = method;
  if (!Array.isArray(params) || !params.every((name) => typeof name === 'string')) {
    fail(`${place}.params must be a list of names.`);
  }
  if (new Set(params).size < params.length) fail(`${place}.params has a name twice.`);
  if (typeof returns !== 'string' || !RETURNS.includes(returns)) {
    const suggestion = typeof returns === 'string' ? didYouMean(returns, RETURNS) : '';
    fail(`${place}.returns must be one of ${RETURNS.join(', ')}.${suggestion}`);
  }
}

/** Plain JavaScript has no compiler to catch these. */
export function checkMapperOptions(options: unknown): void {
  if (typeof options === 'function') fail(`write @Mapper() on ${options.name}, with parentheses.`);
  if (!isRecord(options)) fail('the argument must be a namespace or an options object.');
  checkKeys(options, ['namespace', 'methods'], '');
  const { namespace, methods = {} } = options;
  if (namespace !== undefined && (typeof namespace !== 'string' || namespace.trim() === '')) {
    fail('the namespace must be a name such as com.shop.OrderMapper.');
  }
  if (!isRecord(methods)) fail('methods must be an object with one entry for each method.');
  for (const [name, method] of Object.entries(methods)) checkMethod(`methods.${name}`, method);
}
