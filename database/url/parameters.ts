import { ConfigurationError, didYouMean, foldKey } from '../../support';
import { MAX_DELAY_MS } from '../data-source-options';
import { log } from '../log';

/** JDBC and other drivers' parameters that tune things which are fixed here, or absent. */
const WITHOUT_EFFECT = `
  allowLoadLocalInfile allowUrlInLocalInfile autoDeserialize autoReconnect autoReconnectForPools binaryTransfer
  cacheCallableStmts cachePrepStmts cacheResultSetMetadata cacheServerConfiguration characterEncoding
  characterSetResults client_encoding defaultFetchSize defaultRowFetchSize elideSetAutoCommits failOverReadOnly
  maintainTimeStats maxReconnects noAccessToProcedureBodies nullCatalogMeansCurrent
  nullDatabaseMeansCurrent nullNamePatternMatchesAll pgbouncer pinGlobalTxToPhysicalConnection
  preparedStatementCacheQueries prepareThreshold prepStmtCacheSize prepStmtCacheSqlLimit preserveInstants remarks
  rewriteBatchedInserts rewriteBatchedStatements stringtype tcpKeepAlive tinyInt1isBit transformedBitIsBoolean
  trustServerCertificate useCursorFetch useInformationSchema useJDBCCompliantTimezoneShift useLegacyDatetimeCode
  useLocalSessionState useOldAliasMetadataBehavior useServerPrepStmts useTimezone useUnicode zeroDateTimeBehavior`
  .trim()
  .split(/\s+/);

const ADDRESSES = ['host', 'socket', 'socketpath', 'localsocket', 'targetservertype', 'targetsessionattrs'];
const ABOUT_TLS = /ssl|tls|cert|keystore|truststore|encrypt/;

export function parseBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1|)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}

/** The parameters of a database URL. Names match in any letter case, with or without `-` and `_`. */
export class UrlParameters {
  readonly #entries: Map<string, readonly [name: string, value: string]>;
  readonly #known = [...WITHOUT_EFFECT];

  constructor(entries: readonly (readonly [string, string])[]) {
    this.#entries = new Map(entries.map((entry) => [foldKey(entry[0]), entry]));
  }

  /** Adds the parameters of another URL that this one does not set, except those that say which server it is. */
  inherit(other: UrlParameters): void {
    for (const [key, entry] of other.#entries) {
      if (!this.#entries.has(key) && !ADDRESSES.includes(key)) this.#entries.set(key, entry);
    }
  }

  /** The value of the first of these names that the URL has. */
  text(...names: string[]): string | undefined {
    this.#known.push(...names);
    return names.map((name) => this.#entries.get(foldKey(name))).find(Boolean)?.[1];
  }

  /** The same as `text`, after which the URL no longer has the parameter. */
  take(name: string): string | undefined {
    const text = this.text(name);
    this.#entries.delete(foldKey(name));
    return text;
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    return parseBoolean(text) ?? this.refuse(name, 'true or false');
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    return /^\d+$/.test(text) ? Number(text) : this.refuse(name, 'a whole number');
  }

  /** A time that is written in units of `unitMs`, as a timer can take it. 0 if it is not set. */
  delayMs(name: string, unitMs = 1): number {
    return Math.min((this.number(name) ?? 0) * unitMs, MAX_DELAY_MS);
  }

  /** Each as `name=value`, with its name folded. */
  list(): string[] {
    return [...this.#entries].map(([key, [, value]]) => `${key}=${value}`);
  }

  refuse(name: string, expected: string): never {
    throw new ConfigurationError(`The parameter ${name} in the database URL must be ${expected}.`);
  }

  /** Warns of parameters that nothing asked for. One about TLS is an error, since ignoring it could expose data. */
  reportUnknown(): void {
    const known = new Set(this.#known.map(foldKey));
    for (const [key, [name]] of this.#entries) {
      if (known.has(key)) continue;
      const problem = `The parameter ${name} in the database URL is not supported`;
      const suggestion = didYouMean(name, this.#known);
      if (ABOUT_TLS.test(key) || ABOUT_TLS.test(suggestion.toLowerCase())) {
        const advice = 'Set up TLS with sslmode, sslrootcert, sslcert and sslkey, or with the ssl option.';
        throw new ConfigurationError(`${problem}.${suggestion} ${advice}`);
      }
      log.log('warn', `${problem}, and has no effect.${suggestion}`);
    }
  }
}
