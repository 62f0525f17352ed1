// Reads whether a select's conditions may keep NULL out of a column. No server says so, and any doubt counts as yes.
import { keyword, type Token } from '../../database/sql/tokens';
import type { Schema, Table } from '../analysis/schema';
import { allTablesOf, isName, nameOf, type TableUse } from '../analysis/sql-outline';
import type { ColumnFacts } from './column-facts';

/** A name in a condition. */
interface Mention {
  readonly name: string;
  readonly qualifier: string | undefined;
  /** It is in the ON of a left join, which drops no row. */
  readonly isLenient: boolean;
}

type Clause = 'strict' | 'lenient' | 'other';

const ENDS_CONDITION = /^(select|from|join|group|order|limit|union|window|returning)$/;
/** These drop rows without naming a column. */
const HIDES_CONDITION = /^(natural|intersect|except)$/;

/** `x is null`, as a whole condition, keeps the NULLs. */
function asksForNull(tokens: readonly Token[], start: number, end: number): boolean {
  const [is, what] = tokens.slice(end + 1, end + 3).map(keyword);
  return is === 'is' && what === 'null' && /^(where|and|or)$/.test(keyword(tokens[start - 1]));
}

function mentionsIn(tokens: readonly Token[]): Mention[] {
  const mentions: Mention[] = [];
  // Both are by depth.
  const clauses: Clause[] = ['other'];
  const isLeftJoin: boolean[] = [];
  for (const [index, token] of tokens.entries()) {
    const { depth } = token;
    const isQualified = tokens[index - 1]?.text === '.';
    const word = isQualified ? '' : token.keyword;
    if (word === '(') clauses[depth + 1] = clauses[depth]!;
    if (word === 'join') isLeftJoin[depth] = tokens.slice(index - 2, index).some((each) => each.keyword === 'left');
    // A subquery inside a condition is part of it, and so is what follows `is distinct from`.
    const isPartOfCondition =
      (depth > 0 && clauses[depth - 1] !== 'other') || keyword(tokens[index - 1]) === 'distinct';
    if (word === 'where' || word === 'having') clauses[depth] = 'strict';
    else if (word === 'on' || word === 'using') clauses[depth] = isLeftJoin[depth] ? 'lenient' : 'strict';
    else if (ENDS_CONDITION.test(word) && !isPartOfCondition) clauses[depth] = 'other';
    else if (clauses[depth] !== 'other' && isName(token) && tokens[index + 1]?.text !== '.') {
      const isTopLevel = depth === 0;
      if (isTopLevel && asksForNull(tokens, isQualified ? index - 2 : index, index)) continue;
      const qualifier = isQualified ? nameOf(tokens[index - 2]!) : undefined;
      mentions.push({ name: nameOf(token), qualifier, isLenient: clauses[depth] === 'lenient' });
    }
  }
  return mentions;
}

export class NullFilters {
  readonly #tokens: readonly Token[];
  readonly #mentions: readonly Mention[];
  /** `table` is absent for a subquery, and for a table of another schema. */
  readonly #uses: readonly (TableUse & { readonly table: Table | undefined })[];

  private constructor(tokens: readonly Token[], uses: readonly TableUse[], tables: readonly (Table | undefined)[]) {
    this.#tokens = tokens;
    this.#mentions = mentionsIn(tokens);
    this.#uses = uses.map((use, index) => ({ ...use, table: tables[index] }));
  }

  static async of(tokens: readonly Token[], schema: Schema): Promise<NullFilters> {
    const uses = allTablesOf(tokens);
    const tables: (Table | undefined)[] = [];
    for (const { name } of uses) tables.push(await schema.table(name));
    return new NullFilters(tokens, uses, tables);
  }

  /** A condition on an outer-joined table may make its join an inner one. */
  get mayRequireJoins(): boolean {
    const joined = this.#uses.filter(({ isOptional }) => isOptional);
    return this.#mentions.some(({ name, qualifier, isLenient }) => {
      if (isLenient) return false;
      if (qualifier !== undefined) {
        const named = this.#uses.filter(({ alias }) => alias === qualifier);
        return joined.length > 0 && !(named.length > 0 && named.every(({ table, isOptional }) => table && !isOptional));
      }
      return joined.some(({ table }) => table?.columns.some((column) => column.name.toLowerCase() === name) ?? true);
    });
  }

  /** The rows may be narrowed where this cannot see: in a view, say, or by what a write has just stored. */
  hides({ table }: ColumnFacts): boolean {
    const words = this.#tokens.map(keyword);
    const writes = words.some((word, at) => /^(insert|update|delete)$/.test(word) && words[at - 1] !== 'for');
    const isNamed = this.#tokens.some((token) => isName(token) && nameOf(token) === table.toLowerCase());
    return writes || !isNamed || words.some((word) => HIDES_CONDITION.test(word));
  }

  /** `isNested` is for a column of an object that exists only where its join has matched. */
  mayFilter({ table, name }: ColumnFacts, label: string, isNested: boolean): boolean {
    const names = this.#namesOf(name.toLowerCase()).add(label.toLowerCase());
    const countsLenient = isNested || this.mayRequireJoins;
    return this.#mentions.some(
      (mention) =>
        names.has(mention.name) && (countsLenient || !mention.isLenient) && !this.#isOfAnother(mention, table),
    );
  }

  #isOfAnother({ qualifier }: Mention, owner: string): boolean {
    const named = this.#uses.filter(({ alias }) => alias === qualifier);
    return named.length > 0 && named.every(({ table }) => table?.isView === false && table.name !== owner);
  }

  /** A column's name, and the aliases that subqueries give it. */
  #namesOf(column: string): Set<string> {
    const tokens = this.#tokens.filter((token) => token.keyword !== 'as');
    const names = new Set([column]);
    for (const name of names) {
      for (const [index, token] of tokens.entries()) {
        const [alias, after] = tokens.slice(index + 1, index + 3);
        if (isName(token) && nameOf(token) === name && isName(alias) && /^(,|from)$/.test(keyword(after))) {
          names.add(nameOf(alias));
        }
      }
    }
    return names;
  }
}
