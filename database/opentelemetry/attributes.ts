// The attributes of OpenTelemetry's conventions for database clients.
import type { Attributes } from '@opentelemetry/api';
import type { Dialect } from '../dialect';
import type { ObservedPool } from '../observer';
import type { Query, Server } from '../query';
import { sqlCache } from '../sql/sql-cache';
import { type Summary, summarize } from './query-summary';
import { shownText } from './query-text';

/** A longer text is seldom seen twice, and only its beginning is read. */
const MAX_CACHED_LENGTH = 20_000;
const descriptions = sqlCache<Summary & { readonly text: string }>(1000);

function defined(attributes: Attributes): Attributes {
  return Object.fromEntries(Object.entries(attributes).filter(([, value]) => value !== undefined));
}

export function addressAttributes(server: Server | undefined): Attributes {
  return defined({ 'server.address': server?.host, 'server.port': server?.port });
}

/** Until the server has answered, only the URL can tell MariaDB from MySQL. */
export function systemAttributes({ product, settings, driver }: ObservedPool): Attributes {
  return { 'db.system.name': product ?? settings.location.product ?? driver.dialect.name };
}

const ofPools = new WeakMap<ObservedPool, Attributes>();

export function serverAttributes(pool: ObservedPool): Attributes {
  let attributes = ofPools.get(pool);
  if (!attributes) {
    const { servers, database, schema } = pool.settings.location;
    attributes = defined({
      'db.namespace': [database, schema].filter(Boolean).join('|') || undefined,
      ...addressAttributes(servers.length === 1 ? servers[0] : undefined),
    });
    ofPools.set(pool, attributes);
  }
  return { ...systemAttributes(pool), ...attributes };
}

function describe(sql: string, { syntax }: Dialect): Summary & { readonly text: string } {
  const key = sql.length > MAX_CACHED_LENGTH ? undefined : `${syntax} ${sql}`;
  let description = key === undefined ? undefined : descriptions.get(key);
  if (!description) {
    const { text, tokens } = shownText(sql, syntax);
    description = { text, ...summarize(tokens) };
    if (key !== undefined) descriptions.set(key, description);
  }
  return description;
}

interface StatementAttributes {
  readonly name: string;
  /** Those that take few values, as a metric needs. */
  readonly common: Attributes;
  readonly ofSpan: Attributes;
}

export function statementAttributes(query: Query, pool: ObservedPool): StatementAttributes {
  const { id, sql, table, traced, runs } = query;
  const { dialect } = pool.driver;
  const { text, operation, summary } = describe(traced?.sql ?? sql, dialect);
  const size = traced?.size ?? runs?.length ?? 1;
  const prefix = size > 1 ? 'BATCH ' : '';
  const common = serverAttributes(pool);
  if (table) common['db.collection.name'] = table;
  if (operation) common['db.operation.name'] = prefix + operation;
  if (summary) common['db.query.summary'] = prefix + summary;
  const ofSpan: Attributes = { ...common, 'db.query.text': text, 'beanbatis.statement.id': id };
  if (size > 1) ofSpan['db.operation.batch.size'] = size;
  return { name: String(common['db.query.summary'] ?? common['db.namespace'] ?? dialect.name), common, ofSpan };
}

/** The database's own code, from the driver's error that is the cause of ours. The system's errors have a `syscall`. */
function statusCodeOf(error: unknown, dialect: Dialect['name']): string | undefined {
  const { code, errno, syscall } = ((error as Error | undefined)?.cause ?? {}) as Partial<NodeJS.ErrnoException>;
  if (syscall !== undefined) return undefined;
  if (dialect === 'mysql') return typeof errno === 'number' && errno > 0 ? String(errno) : undefined;
  const form = dialect === 'sqlite' ? /^SQLITE_\w+$/ : /^[\dA-Z]{5}$/;
  return typeof code === 'string' && form.test(code) ? code : undefined;
}

/** The class of what was thrown. Its message is never shown, since servers and applications quote values there. */
export function classNameOf(error: unknown): string {
  if (typeof error !== 'object' || error === null || !('stack' in error)) return '_OTHER';
  const { name, constructor } = error as Error;
  return name === 'Error' ? constructor.name : name;
}

export function errorAttributes(error: unknown, { driver }: ObservedPool): Attributes {
  const code = statusCodeOf(error, driver.dialect.name);
  return defined({ 'error.type': code ?? classNameOf(error), 'db.response.status_code': code });
}
