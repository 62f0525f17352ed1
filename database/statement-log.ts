import { tracingChannel } from 'node:diagnostics_channel';
import { inspect } from 'node:util';
import { type Query, type QueryResult, type QueryRunner, TypedValue } from './query';
import { Logger } from '../support';

const channel = tracingChannel('beanbatis.statement');
const allStatements = new Logger('beanbatis.sql');
const MAX_SQL_LENGTH = 4000;

/** The part of a mapper's settings that is about logging. */
interface LogSettings {
  readonly logPrefix?: string | undefined;
  readonly logValues?: boolean | undefined;
  readonly slowQueryThresholdMs?: number | undefined;
}

/** Reports a statement's runs to the log and to tracers. */
export class StatementLog {
  readonly #kind: string;
  readonly #settings: LogSettings;
  /** Named after the statement, so that `logging.level` can pick a package, a mapper or one statement. */
  readonly #own: Logger;

  constructor(id: string, kind: string, settings: LogSettings) {
    this.#kind = kind;
    this.#settings = settings;
    this.#own = new Logger((settings.logPrefix ?? '') + id);
  }

  get isWatched(): boolean {
    return (
      channel.hasSubscribers || this.#settings.slowQueryThresholdMs !== undefined || this.#debugLogger() !== undefined
    );
  }

  /** Watches a statement that gives all its rows at once. */
  async execute(runner: QueryRunner, query: Query): Promise<QueryResult> {
    let result!: QueryResult;
    const run = async (): Promise<number> => {
      result = await runner.execute(query);
      return result.resultSets.length > 0
        ? result.resultSets.reduce((sum, { rows }) => sum + rows.length, 0)
        : result.count;
    };
    await this.watch(query, run, () => result);
    return result;
  }

  /** `run` sends the query, and gives the number of rows that it read or wrote. Then `result` gives all of it. */
  async watch(query: Query, run: () => Promise<number>, result?: () => QueryResult): Promise<void> {
    const start = performance.now();
    let outcome = 'failed';
    try {
      const rows = await channel.tracePromise(run, { id: query.id, kind: this.#kind, sql: query.sql });
      outcome = rows === 1 ? '1 row' : `${rows} rows`;
      if (query.runs) outcome += keysText(query.runs, result?.());
      if (query.batch) outcome += ` for ${query.batch.results.length} writes`;
    } finally {
      this.#write(query, performance.now() - start, outcome);
    }
  }

  #debugLogger(): Logger | undefined {
    if (this.#own.isEnabled('debug')) return this.#own;
    return allStatements.isEnabled('debug') ? allStatements : undefined;
  }

  #write(query: Query, elapsedMs: number, outcome: string): void {
    const isSlow = elapsedMs >= (this.#settings.slowQueryThresholdMs ?? Infinity);
    const logger = isSlow ? allStatements : this.#debugLogger();
    if (!logger) return;
    const ellipsis = query.sql.length > MAX_SQL_LENGTH ? '…' : '';
    const sql = query.sql.slice(0, MAX_SQL_LENGTH).replace(/\s+/g, ' ').trim() + ellipsis;
    const subject = logger === allStatements ? `${query.id} ` : '';
    const values = this.#settings.logValues ? valuesText(query) : '';
    const line = `${subject}${elapsedMs.toFixed(1)} ms, ${outcome}: ${sql}${values}`;
    logger.log(isSlow ? 'warn' : 'debug', isSlow ? `Slow statement ${line}` : line);
  }
}

/** The keys that got no answer are sent alone afterwards. */
function keysText({ length }: readonly Query[], result: QueryResult | undefined): string {
  const answered = result?.resultSets.length;
  return answered === length ? ` for ${length} keys` : ` for ${answered} of ${length} keys`;
}

function plainValues({ values }: Query): unknown[] {
  return values.map((value) => (value instanceof TypedValue ? value.value : value));
}

function valuesText(query: Query): string {
  const plain = (query.runs ?? query.batch?.writes)?.map(plainValues) ?? plainValues(query);
  return ` ${inspect(plain, { breakLength: Infinity, compact: true, maxStringLength: 200 })}`;
}
