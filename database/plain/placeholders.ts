// Where the values of plain SQL stand, as the lexer sees it.
import type { Dialect } from '../dialect';
import type { StatementText } from '../errors';
import type { Query } from '../query';
import { sqlCache } from '../sql/sql-cache';
import { keyword, type Token, tokensOf } from '../sql/tokens';
import { misuse, TextBuilder } from './text';

/** A placeholder in the database's own spelling. */
interface Mark {
  readonly start: number;
  readonly end: number;
  /** Of its value, from 0. */
  readonly index: number;
}

interface Marks {
  readonly own: readonly Mark[];
  /** The offset of each `?` outside quotes and comments. */
  readonly questions: ReadonlySet<number>;
}

const MAX_TEXTS = 1000;
/** In these, PostgreSQL's `$1` is an argument of what they define. */
const DEFINES_ARGUMENTS = /^(?:prepare|create (?:or replace )?(?:function|procedure))\b/;
let known: ReturnType<typeof sqlCache<Marks>> | undefined;

function ownMarks(tokens: readonly Token[], { name }: Dialect): Mark[] {
  if (name === 'postgresql' && DEFINES_ARGUMENTS.test(tokens.slice(0, 4).map(keyword).join(' '))) return [];
  const marks: Mark[] = [];
  let highest = -1;
  for (const [at, { text, start, end }] of tokens.entries()) {
    if (text !== (name === 'postgresql' ? '$' : '?')) continue;
    const next = tokens[at + 1];
    const number = name !== 'mysql' && next?.start === end && /^\d+$/.test(next.text) ? next : undefined;
    if (!number && name === 'postgresql') continue;
    const index = number ? Number(number.text) - 1 : highest + 1;
    highest = Math.max(highest, index);
    marks.push({ start, end: number?.end ?? end, index });
  }
  return marks;
}

function marksOf(sql: string, dialect: Dialect): Marks {
  known ??= sqlCache(MAX_TEXTS);
  const key = `${dialect.syntax} ${sql}`;
  let marks = known.get(key);
  if (!marks) {
    const tokens = tokensOf(sql, dialect.syntax);
    const questions = new Set(tokens.filter(({ text }) => text === '?').map(({ start }) => start));
    marks = { own: ownMarks(tokens, dialect), questions };
    known.set(key, marks);
  }
  return marks;
}

/** Throws unless the values of a template are its placeholders, all of them and no others. */
export function checkTemplate(query: Query, dialect: Dialect): void {
  const { sql, placeholders } = query;
  const { own, questions } = marksOf(sql, dialect);
  const hidden = placeholders.findIndex((offset) => !questions.has(offset));
  if (hidden >= 0) {
    throw misuse(
      query,
      `value ${hidden + 1} stands inside quotes or a comment, where the database sees no placeholder. ` +
        "Leave the quotes out, and build a pattern in the value: like ${'%' + text + '%'}.",
    );
  }
  if (own.length === (dialect.name === 'postgresql' ? 0 : placeholders.length)) return;
  const { start, end } = own.find((mark) => !placeholders.includes(mark.start))!;
  const remedy = 'Write ${value} in its place, or use dataSource.query(text, values).';
  throw misuse(query, `the placeholder ${sql.slice(start, end)} has no value. ${remedy}`);
}

/** Reads SQL that has the database's own placeholders. A value that is used twice is bound twice. */
export function withOwnPlaceholders(statement: StatementText, values: readonly unknown[], dialect: Dialect): Query {
  const { id, sql } = statement;
  const given = values.length === 1 ? '1 value was given' : `${values.length} values were given`;
  const unused = new Set(values.keys());
  const out = new TextBuilder();
  let copied = 0;
  for (const { start, end, index } of marksOf(sql, dialect).own) {
    if (index < 0 || index >= values.length) throw misuse(statement, `it needs a value ${index + 1}, but ${given}.`);
    out.write(sql.slice(copied, start));
    out.bind(values[index]);
    unused.delete(index);
    copied = end;
  }
  for (const index of unused) {
    const mark = dialect.name === 'postgresql' ? `$${index + 1}` : '?';
    throw misuse(
      statement,
      `value ${index + 1} has no placeholder. Write ${mark} for it, outside quotes and comments.`,
    );
  }
  return { id, sql: out.sql + sql.slice(copied), placeholders: out.placeholders, values: out.values };
}
