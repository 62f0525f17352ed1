import { ConfigurationError, messageOf } from '../../support';

/** Why a host gave no connection that can be used. */
export interface Refusal {
  /** It follows the host's name in a sentence. */
  readonly reason: string;
  /** `lasting` needs a person to put it right, `full` comes from a healthy server, and `silent` from none at all. */
  readonly kind: 'passing' | 'lasting' | 'full' | 'silent';
  readonly cause?: unknown;
}

export const NO_ANSWER: Refusal = { reason: 'does not answer', kind: 'silent' };

/** By the code that mysql2, PostgreSQL or Node gives. */
const KINDS: readonly (readonly [Refusal['kind'], RegExp])[] = [
  ['full', /^(?:ER_CON_COUNT_ERROR|ER_TOO_MANY_USER_CONNECTIONS|ER_USER_LIMIT_REACHED|53300)$/],
  ['lasting', /ACCESS_DENIED|BAD_DB|PUBLIC_KEY|CERT|SSL|TLS|SIGNATURE|^(?:28...|3D000)$/],
  ['silent', /^(?:ETIMEDOUT|EHOSTUNREACH|EHOSTDOWN|ENETUNREACH)$/],
];
/** What pg and our own watch say at the `connectTimeout`, with no code. */
const TIMED_OUT = /timeout expired|was silent for/;
/** This, too, has no code in pg. */
const LACKS_TLS = /does not support SSL/;

export function refusalOf(cause: unknown): Refusal {
  const code = String((cause as { code?: unknown }).code);
  // Where a host has several addresses, Node's error has a code but no message.
  const reason = `gave no connection (${(messageOf(cause) || code).replace(/\.$/, '')})`;
  if (cause instanceof ConfigurationError || LACKS_TLS.test(reason)) return { reason, kind: 'lasting', cause };
  if (TIMED_OUT.test(reason)) return { ...NO_ANSWER, cause };
  return { reason, kind: KINDS.find(([, codes]) => codes.test(code))?.[0] ?? 'passing', cause };
}
