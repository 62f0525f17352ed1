// Mends a statement's parameters, one complaint of the server's at a time, until it parses.
import type * as pg from 'pg';
import type { Syntax } from '../sql/syntax';
import { type Mark, marksOf } from './postgres-marks';
import { OID } from './postgres-values';

/** A statement as the server takes it: with `$1` marks, and a type for each. */
export interface Draft {
  readonly text: string;
  readonly types: readonly number[];
  /** Pairs of parameters for which the text has one mark, so their values must be equal. */
  readonly twins?: readonly (readonly [number, number])[];
}

export interface Attempt extends Draft {
  /** Why the server refuses it. */
  readonly error: pg.DatabaseError | undefined;
}

export interface Search {
  readonly syntax: Syntax;
  readonly parse: (draft: Draft) => Promise<Attempt>;
  /** The same for parameters that are sent alike. */
  readonly valueAt: (index: number) => string;
}

type Group = readonly Mark[];

const UNDETERMINED_TYPE = '42P18';
const AMBIGUOUS_FUNCTION = '42725';
/** No such function or operator, a column of another type, or no such cast. */
const TYPE_MISMATCHES = ['42883', '42804', '42846'];
/** An expression is missing from GROUP BY, or from the select list of a DISTINCT. */
const UNMATCHED_EXPRESSIONS = ['42803', '42P10'];
const TRIED_ALONE = 4;

function grouped(marks: readonly Mark[], keyOf: (mark: Mark) => string): Group[] {
  const groups = new Map<string, Mark[]>();
  for (const mark of marks) {
    const key = keyOf(mark);
    if (!groups.get(key)?.push(mark)) groups.set(key, [mark]);
  }
  return [...groups.values()];
}

function withType(draft: Draft, marks: readonly Mark[], type: number): Draft {
  const types = [...draft.types];
  for (const { index } of marks) types[index] = type;
  return { ...draft, types };
}

/** The marks that have a type, in groups of those that are alike, the nearest to the error first. */
function suspectsOf({ text, types, error }: Attempt, marks: readonly Mark[]): Group[] {
  // The server counts characters, from 1.
  const at = [...text].slice(0, Number(error?.position ?? 1) - 1).join('').length;
  const distanceOf = ({ start, end }: Mark): number => Math.max(start - at, at - end);
  const typed = marks.filter(({ index }) => types[index] !== OID.unknown && types[index] !== OID.bytea);
  typed.sort((a, b) => distanceOf(a) - distanceOf(b));
  return grouped(typed, ({ index, role }) => `${types[index]} ${role}`);
}

/**
 * JavaScript has one kind of number and one of date, which must also do for a smallint or a varchar. So the server is
 * left to infer the types that it objects to, and no others: between two of those, it would compare text.
 */
async function loosen({ parse }: Search, failure: Attempt, marks: readonly Mark[]): Promise<Attempt | undefined> {
  const suspects = suspectsOf(failure, marks);
  let cure: Attempt | undefined;
  const cures = async (groups: readonly Group[]): Promise<boolean> => {
    const attempt = await parse(withType(failure, groups.flat(), OID.unknown));
    const { error } = attempt;
    if (error && (error.code === AMBIGUOUS_FUNCTION || error.position === failure.error?.position)) return false;
    cure = attempt;
    return true;
  };
  /** Gives those of `groups` that are needed beside `others`, where all of them together cure it. */
  const needed = async (groups: readonly Group[], others: readonly Group[]): Promise<readonly Group[]> => {
    if (others.length > 0 && (await cures(others))) return [];
    if (groups.length === 1) return groups;
    const near = groups.slice(0, groups.length >> 1);
    const far = await needed(groups.slice(near.length), [...others, ...near]);
    return [...(await needed(near, [...others, ...far])), ...far];
  };

  for (const group of suspects.slice(0, TRIED_ALONE)) if (await cures([group])) return cure;
  for (let count = 2; count < 2 * suspects.length; count *= 2) {
    const nearest = suspects.slice(0, count);
    if (!(await cures(nearest))) continue;
    await needed(nearest, []);
    break;
  }
  return cure;
}

/** Where the server can infer no type, as in `$1 is null`, it is text. `settled` has those that were made so before. */
function withText(failure: Attempt, marks: readonly Mark[], settled: Set<number>): Draft | undefined {
  const named = Number(/\$(\d+)/.exec(failure.error?.message ?? '')?.[1]) - 1;
  const open = marks.filter(({ index }) => failure.types[index] === OID.unknown && !settled.has(index));
  const use = open.find(({ index }) => index === named)?.use;
  const alike = open.filter((mark) => mark.use === use);
  for (const { index } of alike) settled.add(index);
  return alike.length > 0 ? withType(failure, alike, OID.text) : undefined;
}

/**
 * To the server, `left(day, $1)` is not `left(day, $2)`. Equal values between the same operands get one mark. Elsewhere
 * the same `#{}` keeps its own, since it may need another type there.
 */
function withTwinsJoined({ valueAt }: Search, failure: Attempt, marks: readonly Mark[]): Draft | undefined {
  const keyOf = ({ index, operands }: Mark): string => `${failure.types[index]} ${operands} ${valueAt(index)}`;
  const firstOf = new Map(grouped(marks, keyOf).flatMap((group) => group.map((mark) => [mark, group[0]?.index])));
  const twins = [...(failure.twins ?? [])];
  const types = [...failure.types];
  let text = '';
  let position = 0;
  for (const mark of marks) {
    const first = firstOf.get(mark) ?? mark.index;
    if (first === mark.index) continue;
    twins.push([first, mark.index]);
    // It is still sent, and nothing is left to infer its type from.
    if (types[mark.index] === OID.unknown) types[mark.index] = OID.text;
    text += `${failure.text.slice(position, mark.start)}$${first + 1}`;
    position = mark.end;
  }
  return position > 0 ? { text: text + failure.text.slice(position), types, twins } : undefined;
}

/** Gives the first attempt that the server accepts, or else the one that got furthest. */
export async function mend(search: Search, first: Attempt): Promise<Attempt> {
  const settled = new Set<number>();
  let attempt = first;
  let marks: readonly Mark[] | undefined;
  while (attempt.error) {
    const { code = '' } = attempt.error;
    marks ??= marksOf(attempt.text, search.syntax).filter(({ index }) => first.types[index] !== undefined);
    let draft: Draft | undefined;
    let next: Attempt | undefined;
    if (TYPE_MISMATCHES.includes(code)) next = await loosen(search, attempt, marks);
    else if (code === UNDETERMINED_TYPE) draft = withText(attempt, marks, settled);
    else if (UNMATCHED_EXPRESSIONS.includes(code)) draft = withTwinsJoined(search, attempt, marks);
    if (draft) next = await search.parse(draft);
    if (!next) break;
    if (next.text !== attempt.text) marks = undefined;
    attempt = next;
  }
  return attempt;
}
