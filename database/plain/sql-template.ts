import { currentAbort, runUnder } from '../abort';
import { InvalidDataAccessApiUsageError } from '../errors';
import { RawSql } from '../sql/raw-sql';
import { nearestScope, rememberCaller } from '../transaction/context';
import { loadRunner } from './load-runner';
import type { Source } from './run-plain';
import { writeFragment, writeSql } from './seams';
import { type Text, TextBuilder } from './text';
import { expectUse } from './unsent-writes';

/** What `dataSource.sql` gives. Awaited, it runs, once, and gives its rows. Inside another template, it is a part of that. */
export class SqlTemplate<Row = Record<string, unknown>> implements Promise<Row[]> {
  readonly #source: Source;
  readonly #text: Text;
  /** An `await` calls `then` later, when the transaction or the `useDataSource` around `() => sql…` has been left. */
  readonly #asCaller = rememberCaller();
  readonly #onUsed: (() => void) | undefined;
  #rows: Promise<Row[]> | undefined;

  /** @internal */
  constructor(source: Source, strings: TemplateStringsArray, values: readonly unknown[]) {
    this.#source = source;
    this.#text = textOf(strings, values);
    this.#onUsed = expectUse(this, this.#text.sql, source, scopeOf(source));
  }

  get [Symbol.toStringTag](): string {
    return 'SqlTemplate';
  }

  /** Runs the statement, unless it has been run. */
  then<A = Row[], B = never>(
    onRows?: ((rows: Row[]) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.#rows ??= this.#run();
    return this.#rows.then(onRows, onError);
  }

  /** Runs the statement, unless it has been run. */
  catch<B = never>(onError?: ((error: unknown) => B | PromiseLike<B>) | null): Promise<Row[] | B> {
    return this.then(undefined, onError);
  }

  /** Runs the statement, unless it has been run. */
  finally(onEnd?: (() => void) | null): Promise<Row[]> {
    return this.then().finally(onEnd);
  }

  /** @internal Gives its text to whoever will run it. */
  use(): Text {
    this.#onUsed?.();
    return this.#text;
  }

  /** @internal Joined to a string, it would lose its values. */
  [Symbol.toPrimitive](): never {
    throw new InvalidDataAccessApiUsageError(
      'A dataSource.sql template cannot become a string. Put it in another template, or await it for its rows.',
    );
  }

  /** The signal of whoever awaits it comes before that of whoever made it, which is most often one around the first. */
  #run(): Promise<Row[]> {
    const abort = currentAbort();
    const { runTemplate } = loadRunner();
    const run = async (): Promise<Row[]> => (await runTemplate<Row>(this.#source, this.use())).rows;
    return this.#asCaller(() => runUnder(abort ?? currentAbort(), run));
  }
}

function scopeOf(source: Source): ReturnType<typeof nearestScope> {
  const target = source.resolve?.();
  return target && nearestScope(target);
}

const isSql = (value: unknown): boolean => value instanceof SqlTemplate || value instanceof RawSql;

function write(value: unknown, out: TextBuilder): void {
  if (value instanceof RawSql) return writeSql(value.toString(), out);
  if (Array.isArray(value) && value.some(isSql)) return out.join(value, (item) => write(item, out));
  if (value instanceof SqlTemplate) writeFragment(value.use(), out);
  else out.bind(value);
}

function textOf(strings: TemplateStringsArray, values: readonly unknown[]): Text {
  const raw: unknown = (strings as Partial<TemplateStringsArray> | undefined)?.raw;
  if (!Array.isArray(raw) || strings.length !== values.length + 1) {
    throw new InvalidDataAccessApiUsageError(
      'dataSource.sql is a tag, as in dataSource.sql`select … where id = ${id}`, with no parentheses. ' +
        'For SQL in a string, use dataSource.query(text, values).',
    );
  }
  const out = new TextBuilder();
  for (const [index, piece] of strings.entries()) {
    if (typeof piece !== 'string') {
      const problem = `dataSource.sql has a backslash that JavaScript cannot read, in: ${strings.raw[index]}`;
      throw new InvalidDataAccessApiUsageError(`${problem}. Write it twice.`);
    }
    writeSql(piece, out);
    if (index < values.length) write(values[index], out);
  }
  return out;
}
