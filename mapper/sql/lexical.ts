// Follows quotes and comments through SQL. A statement is compiled before its database is known, so the text is read
// both as MySQL and as standard SQL would, and only what the two agree on is taken as certain.

/** For each reading, the token that opened the quote or comment in which the text stands; empty in plain SQL. */
export interface Lexical {
  readonly mysql: string;
  readonly standard: string;
}

/** A pattern for one character of a name. Unicode classes would cost milliseconds to compile, and SQL is as lenient. */
export const WORD_CHARACTER = String.raw`[\w$\u00c0-\uffff]`;

export const PLAIN: Lexical = { mysql: '', standard: '' };

/** For each state, what ends it. In quotes, a match that starts with a backslash is an escape. */
type Transitions = Readonly<Record<string, RegExp>>;

const STANDARD: Transitions = {
  '': /['"`]|--|\/\*|\$\$/g,
  "'": /'/g,
  '"': /"/g,
  '`': /`/g,
  $$: /\$\$/g,
  '--': /\n/g,
  '/*': /\*\//g,
};

const MYSQL: Transitions = {
  ...STANDARD,
  // MySQL runs what is in /*! … */.
  '': /['"`]|--|#(?![>{])|\/\*(?!M?!)/g,
  "'": /\\.|'/gs,
  '"': /\\.|"/gs,
  '#': /\n/g,
};

function scan(start: string, text: string, transitions: Transitions): string {
  let state = start;
  for (let offset = 0; ;) {
    const pattern = transitions[state] as RegExp;
    pattern.lastIndex = offset;
    const token = pattern.exec(text)?.[0];
    if (token === undefined) return state;
    offset = pattern.lastIndex;
    if (state === '') state = token;
    else if (!token.startsWith('\\')) state = '';
  }
}

/** The state after `text`. */
export function advance({ mysql, standard }: Lexical, text: string): Lexical {
  return { mysql: scan(mysql, text, MYSQL), standard: scan(standard, text, STANDARD) };
}

const isQuote = (state: string): boolean => state === "'" || state === '"' || state === '`';

export function isPlain({ mysql, standard }: Lexical): boolean {
  return mysql === '' && standard === '';
}

export function isQuoted({ mysql, standard }: Lexical): boolean {
  return mysql === standard && isQuote(mysql);
}

export function isComment({ mysql, standard }: Lexical): boolean {
  return mysql === standard && (mysql === '--' || mysql === '/*');
}

export function mayBeLineComment({ mysql, standard }: Lexical): boolean {
  return mysql === '--' || mysql === '#' || standard === '--';
}
