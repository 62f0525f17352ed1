// Behind a pooler, only settings can follow a connection from one session to the next.
import { ConfigurationError } from '../../support';
import type { Query } from '../query';
import type { Syntax } from '../sql/syntax';
import { keyword, type Token, tokensOf } from '../sql/tokens';
import { canHold, settingChangedBy, wordsOf } from './postgres-pooler';
import { setConfigCalls } from './postgres-set-config';

const KEPT_BY_POOLER = /^set (?:session )?(?:names|client_encoding|application_name)\b/;
const HARMLESS_CALLS = ['set_config', 'current_setting'];

/** Any other function might leave something in the session, as `pg_advisory_lock` does. */
function callsOnlyHarmless(tokens: readonly Token[]): boolean {
  return tokens.every((token, index) => {
    const isCall = token.kind !== 'symbol' && index > 0 && keyword(tokens[index + 1]) === '(';
    return token.keyword !== 'into' && (!isCall || HARMLESS_CALLS.includes(token.keyword));
  });
}

function isHoldable(statement: Query, syntax: Syntax): boolean {
  const tokens = tokensOf(statement.sql, syntax);
  if (keyword(tokens[0]) !== 'select') {
    const words = wordsOf(tokens);
    return KEPT_BY_POOLER.test(words) || settingChangedBy(words) !== undefined;
  }
  const { names, hasComputed } = setConfigCalls(statement, syntax);
  return !hasComputed && names.every(canHold) && callsOnlyHarmless(tokens);
}

/** Refuses a statement of `pool.initSql` whose effect would stay in one session of the pooler, for strangers to find. */
export function checkHoldable(statement: Query, syntax: Syntax): void {
  if (isHoldable(statement, syntax)) return;
  throw new ConfigurationError(
    `behind a pooler, pool.initSql cannot hold "${statement.sql}", since each transaction may get another session. ` +
      'It holds SET name = value, and set_config with a literal name, except for default_transaction_… settings. ' +
      "For the rest, use ALTER ROLE … SET or the pooler's connect_query, or connect to the server itself.",
  );
}
