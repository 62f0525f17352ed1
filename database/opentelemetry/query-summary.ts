// A statement's operations and tables, in their order, such as `INSERT archive SELECT orders customers`.
import { keyword, type Token } from '../sql/tokens';

const MAX_LENGTH = 255;

const wordsIn = (text: string): Set<string> => new Set(text.split(/\s+/));

const WRITES = wordsIn('insert replace update delete merge');
/** The name of a target follows these at once. */
const NAMES_TARGET = wordsIn('insert replace update merge call truncate');
const DEFINITIONS = wordsIn('create alter drop');
const OBJECTS = wordsIn('table view index sequence schema database procedure function trigger type');
const MODIFIERS = wordsIn(`into table only lateral if not exists concurrently ignore low_priority high_priority delayed
  or replace rollback abort fail`);
const ENDS_TABLES = wordsIn('where set group having window order limit offset fetch for returning values into when');

/** One operation, and what is known of it so far. */
interface Operation {
  readonly depth: number;
  readonly words: string[];
  /** Whether a comma now leads to another table. */
  listsTables: boolean;
}

export interface Summary {
  /** The statement's main verb. Several statements that differ in theirs have none. */
  readonly operation: string | undefined;
  readonly summary: string | undefined;
}

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'name' || (token?.kind === 'word' && !/^\d/.test(token.text));
}

/** The name, with its schema, that begins at `from` or after the modifiers there. */
function targetAt(tokens: readonly Token[], from: number): string[] {
  let index = from;
  while (MODIFIERS.has(keyword(tokens[index]))) index++;
  const parts: string[] = [];
  for (let part = tokens[index]; isName(part); part = tokens[index]) {
    parts.push(part.text);
    if (keyword(tokens[index + 1]) !== '.') break;
    index += 2;
  }
  return parts.length > 0 ? [parts.join('.')] : [];
}

/** `for update`, `do update` and the function `replace(…)` begin none. */
function beginsOperation(tokens: readonly Token[], index: number): boolean {
  const { kind, keyword: word } = tokens[index]!;
  const previous = keyword(tokens[index - 1]);
  if (previous === '' || previous === ';') return kind === 'word' && isName(tokens[index]) && word !== 'with';
  if (word === 'select') return previous !== '.';
  return WRITES.has(word) && (previous === '(' || previous === ')') && keyword(tokens[index + 1]) !== '(';
}

function operationAt(tokens: readonly Token[], index: number): Operation {
  const { keyword: verb, depth } = tokens[index]!;
  const words = [verb.toUpperCase()];
  if (NAMES_TARGET.has(verb)) words.push(...targetAt(tokens, index + 1));
  if (DEFINITIONS.has(verb)) {
    const at = tokens.findIndex((token, other) => other > index && other < index + 5 && OBJECTS.has(token.keyword));
    if (at >= 0) words.push(tokens[at]!.keyword.toUpperCase(), ...targetAt(tokens, at + 1));
  }
  return { depth, words, listsTables: verb === 'update' };
}

/** Takes in a token that stands at the operation's own depth, unlike the `from` of `extract(year from …)`. */
function see(operation: Operation, tokens: readonly Token[], index: number): void {
  const word = keyword(tokens[index]);
  const previous = keyword(tokens[index - 1]);
  if (previous === '.') return;
  const opensTables = word === 'using' || (word === 'from' && previous !== 'distinct');
  if (opensTables) operation.listsTables = true;
  if (ENDS_TABLES.has(word)) operation.listsTables = false;
  if (opensTables || word === 'join' || (word === ',' && operation.listsTables)) {
    operation.words.push(...targetAt(tokens, index + 1));
  }
}

function operationsIn(tokens: readonly Token[]): Operation[] {
  const all: Operation[] = [];
  /** The operation that is under way at each depth. */
  const open: (Operation | undefined)[] = [];
  for (const [index, { depth }] of tokens.entries()) {
    open.length = depth + 1;
    if (beginsOperation(tokens, index)) {
      open[depth] = operationAt(tokens, index);
      all.push(open[depth]);
    } else if (open[depth]) {
      see(open[depth], tokens, index);
    }
  }
  return all;
}

/** The verbs of the statements in a text. A select that only feeds a write or a definition does not count. */
function mainVerbs(tokens: readonly Token[]): Set<string> {
  const verbs = new Set<string>();
  let isFound = false;
  for (const [index, token] of tokens.entries()) {
    if (token.text === ';') isFound = false;
    if (isFound || token.depth > 0 || !beginsOperation(tokens, index)) continue;
    verbs.add(token.keyword.toUpperCase());
    isFound = true;
  }
  return verbs;
}

export function summarize(tokens: readonly Token[]): Summary {
  const operations = operationsIn(tokens);
  // A <foreach> repeats an operation, and each number of repeats would be a name of its own.
  const distinct = operations.filter(({ words }, index) => words.join() !== operations[index - 1]?.words.join());
  let summary = '';
  for (const word of distinct.flatMap(({ words }) => words)) {
    if (summary.length + word.length + 1 > MAX_LENGTH - 'BATCH '.length) break;
    summary += summary ? ` ${word}` : word;
  }
  const [verb = operations[0]?.words[0], other] = mainVerbs(tokens);
  return { operation: other === undefined ? verb : undefined, summary: summary || undefined };
}
