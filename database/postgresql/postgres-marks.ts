// Where a statement's `$1` marks stand. The server reports one mark at a time, and these keys tell which others are
// like it. They only suggest what to try: the server judges each attempt.
import type { Syntax } from '../sql/syntax';
import { keyword, type Token, tokensOf, unquoted } from '../sql/tokens';

export interface Mark {
  /** Of its parameter, from 0. */
  readonly index: number;
  readonly start: number;
  readonly end: number;
  /** The same for marks that play the same part, as those that a `<foreach>` repeats do. */
  readonly role: string;
  /** The same for the arguments of one function, and for marks that are tested for null. Else it is the role. */
  readonly use: string;
  /** The same where one expression is written twice. */
  readonly operands: string;
}

/** A pair of parentheses or brackets, or the whole statement. */
interface Frame {
  /** What leads up to it. */
  readonly path: string;
  /** The function whose arguments it holds. */
  readonly callee: string;
  /** Whether all its items play one part, as after IN or VALUES. */
  isList: boolean;
  item: number;
  /** The end of the expression that is being read. */
  term: string;
}

const MAX_TERM = 120;
const MAX_PATH = 400;
const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(' '));
const STARTS_TERM = wordSet(
  ', select distinct by on using where having set and or not when then else values union all',
);
const PUNCTUATION = wordSet('( ) [ ] , ;');

function isOperator(token: Token | undefined): boolean {
  return token?.kind === 'symbol' && !PUNCTUATION.has(token.text);
}

/** Each mark is one token `?`, which keeps its number as its text. */
export function withMarksJoined(tokens: readonly Token[]): Token[] {
  const joined: Token[] = [];
  for (const token of tokens) {
    const last = joined.at(-1);
    if (last?.text !== '$' || last.end !== token.start || !/^\d+$/.test(token.text)) joined.push(token);
    else joined[joined.length - 1] = { ...token, kind: 'name', keyword: '?', start: last.start };
  }
  return joined;
}

export const isMark = (token: Token): boolean => token.kind === 'name' && token.keyword === '?';

/** Literals differ from one repetition to the next, and do not change the part that a mark plays. */
function shapeOf(token: Token): string {
  return token.kind === 'string' || /^\d/.test(token.keyword) ? '0' : token.keyword;
}

/** The operators on one side of a mark, and the operand beyond them, without its table's name. */
function operandAt(tokens: readonly Token[], at: number, step: 1 | -1, isArgument: boolean): string {
  let next = at + step;
  let operators = '';
  while (isOperator(tokens[next]) || (isArgument && keyword(tokens[next]) === ',')) {
    operators += keyword(tokens[next]);
    next += step;
  }
  while (step === 1 && keyword(tokens[next + 1]) === '.') next += 2;
  const operand = tokens[next];
  if (!operators || !operand) return '';
  return operators + (operand.kind === 'name' && !isMark(operand) ? unquoted(operand) : operand.keyword);
}

function markAt(tokens: readonly Token[], at: number, { path, callee, isList, item, term }: Frame): Mark {
  const { text, start, end } = tokens[at] as Token;
  const before = keyword(tokens[at - 1]);
  const following = tokens.slice(at + 1, at + 4).map(shapeOf);
  const endsItem = [',', ')', ']'].includes(following[0] ?? ',');
  const isAlone = endsItem && ['(', '[', ','].includes(before);
  const place = `${path} ${isList ? '' : item} ${isAlone ? '' : term}`;
  const role = endsItem ? place : `${place} ? ${following.join(' ')}`;

  let use = role;
  if (isAlone && callee) use = callee;
  else if (/^(?:is (?:not )?null|isnull|notnull)\b/.test(following.join(' '))) use = `${before} null`;

  const left = operandAt(tokens, at, -1, callee !== '');
  const operands = `${isAlone ? callee : ''} ${left || operandAt(tokens, at, 1, callee !== '')}`;
  return { index: Number(text) - 1, start, end, role, use, operands };
}

function frameWithin({ path, isList, item, term }: Frame, opener: Token, before: Token | undefined): Frame {
  const word = before?.kind === 'word' && !STARTS_TERM.has(before.keyword) ? before.keyword : '';
  // The first row of VALUES is like those that follow a comma.
  const lead = isList && (term === 'values' || term === ',') ? '' : term;
  return {
    path: `${path} ${isList ? '' : item} ${lead} (`.slice(-MAX_PATH),
    callee: word === 'in' ? '' : word,
    isList: word === 'in' || opener.text === '[',
    item: 0,
    term: '',
  };
}

function read(frame: Frame, token: Token): void {
  const word = token.keyword;
  const continuesBetween = word === 'and' && /\bbetween\b(?!.* and\b)/.test(frame.term);
  if (word === ',') frame.item++;
  if (word === 'select') frame.item = 0;
  if (word === 'select' || word === 'values') frame.isList = word === 'values';
  if (STARTS_TERM.has(word) && !continuesBetween) frame.term = word;
  else frame.term = `${frame.term} ${shapeOf(token)}`.slice(-MAX_TERM);
}

export function marksOf(text: string, syntax: Syntax): Mark[] {
  const tokens = withMarksJoined(tokensOf(text, syntax));
  const marks: Mark[] = [];
  const outer: Frame[] = [];
  let frame: Frame = { path: '', callee: '', isList: false, item: 0, term: '' };
  for (const [at, token] of tokens.entries()) {
    if (isMark(token)) marks.push(markAt(tokens, at, frame));
    if (token.text === '(' || token.text === '[') {
      outer.push(frame);
      frame = frameWithin(frame, token, tokens[at - 1]);
    } else if (token.text === ')' || token.text === ']') {
      const { term } = frame;
      frame = outer.pop() ?? frame;
      frame.term = `${frame.term} (${term})`.slice(-MAX_TERM);
    } else {
      read(frame, token);
    }
  }
  return marks;
}
