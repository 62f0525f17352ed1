// Where strings, quoted names and comments begin and end. Nothing else in the project decides that.

/** A database with the settings that change how it reads SQL. `any` is the likeliest reading where none is known. */
export const EXACT_SYNTAXES = [
  'any',
  'mysql default',
  'mysql no_backslash_escapes',
  'mysql ansi_quotes',
  'mysql ansi_quotes no_backslash_escapes',
  'postgresql default',
  'postgresql backslash_escapes',
  'sqlite',
] as const;

export type ExactSyntax = (typeof EXACT_SYNTAXES)[number];

/** A server's bare name stands for it until a connection has told its settings. */
export type Syntax = ExactSyntax | 'mysql' | 'postgresql';

/** A pattern for one character of a name. Unicode classes would cost milliseconds to compile, and SQL is as lenient. */
export const WORD_CHARACTER = String.raw`[\w$\u00c0-\uffff]`;

interface Rules {
  /** These two find what opens a quote or a comment: further on, and right here. */
  readonly nextOpener: RegExp;
  readonly opener: RegExp;
  /** The quotes in which a backslash escapes. */
  readonly escaping: string;
  readonly nestsComments: boolean;
}

function rules(openers: readonly string[], escaping: string, nestsComments = false): Rules {
  const source = openers.join('|');
  return { nextOpener: new RegExp(source, 'g'), opener: new RegExp(source, 'y'), escaping, nestsComments };
}

const QUOTE = '[\'"`]';
const DOLLAR_QUOTE = String.raw`(?<!${WORD_CHARACTER})\$(?!\d)[\w\u00c0-\uffff]*\$`;
/** MySQL runs what is in a comment that opens with an exclamation mark. */
const MYSQL_COMMENT = String.raw`/\*(?!M?!)`;
const MYSQL = [QUOTE, MYSQL_COMMENT, '#', String.raw`--(?![^\0- ])`];
const POSTGRESQL = [`['"]`, `(?<!${WORD_CHARACTER})(?:[eE]'|[uU]&['"])`, DOLLAR_QUOTE, String.raw`/\*`, '--'];

export const RULES: Readonly<Record<ExactSyntax, Rules>> = {
  // `#>`, `#-` and `# ?` are more often PostgreSQL's operators than comments.
  any: rules([QUOTE, DOLLAR_QUOTE, MYSQL_COMMENT, String.raw`#(?![>-]|[ \t]*\?)`, '--'], `'"`),
  'mysql default': rules(MYSQL, `'"`),
  'mysql no_backslash_escapes': rules(MYSQL, ''),
  'mysql ansi_quotes': rules(MYSQL, "'"),
  'mysql ansi_quotes no_backslash_escapes': rules(MYSQL, ''),
  'postgresql default': rules(POSTGRESQL, '', true),
  'postgresql backslash_escapes': rules(POSTGRESQL, "'", true),
  sqlite: rules([QUOTE, String.raw`\[`, String.raw`/\*`, '--'], ''),
};

/** Text that has no comment, and only quotes that every syntax reads alike. Most SQL is, and needs no closer look. */
export const SIMPLE_TEXT = /(?:[^'"`$#[/-]+|'[^'\\]*'|"[^"\\]*"|`\w*`|-(?!-)|\/(?!\*))*/y;

/** What a text stands in. */
export type Enclosure = 'none' | 'quotes' | 'line comment' | 'block comment';

export function enclosureOf(opener: string): Enclosure {
  if (opener === '') return 'none';
  if (opener === '--' || opener === '#') return 'line comment';
  return opener.startsWith('/*') ? 'block comment' : 'quotes';
}

/** How far a quote or a comment reaches. If the text ends first, `opener` is what is still open. */
interface Reach {
  readonly end: number;
  readonly opener: string;
}

/** After a line break, PostgreSQL goes on with the same string, so the `E` before its first part holds for all. */
const CONTINUATION = /'[ \t\f]*(?:--.*)?[\n\r](?:\s|--.*[\n\r])*'/y;

function reachOfQuote(text: string, from: number, opener: string, { escaping }: Rules): Reach {
  const quote = opener.slice(-1);
  const isEscapeString = opener.toLowerCase() === "e'";
  const escapes = escaping.includes(opener) || isEscapeString;
  for (let at = from; at < text.length; at++) {
    if (text[at] === quote && text[at + 1] !== quote) {
      CONTINUATION.lastIndex = at;
      if (!isEscapeString || !CONTINUATION.test(text)) return { end: at + 1, opener: '' };
      at = CONTINUATION.lastIndex - 1;
    } else if (text[at] === quote || (escapes && text[at] === '\\')) {
      at++;
    }
  }
  return { end: text.length, opener };
}

/** The opener of a nested comment is repeated for each level. */
function reachOfNestedComment(text: string, from: number, outer: string): Reach {
  let opener = outer;
  for (const { 0: mark, index } of text.slice(from).matchAll(/\/\*|\*\//g)) {
    opener = mark === '/*' ? opener + mark : opener.slice(2);
    if (opener === '') return { end: from + index + 2, opener };
  }
  return { end: text.length, opener };
}

/** A dollar quote is closed by its own tag. */
const CLOSERS: Readonly<Record<string, string>> = { '--': '\n', '#': '\n', '/*': '*/', '[': ']' };

/** Follows what `opener` has opened, from the offset `from` on. */
export function reachOf(text: string, from: number, opener: string, syntax: ExactSyntax): Reach {
  if (/['"`]$/.test(opener)) return reachOfQuote(text, from, opener, RULES[syntax]);
  if (opener.startsWith('/*') && RULES[syntax].nestsComments) return reachOfNestedComment(text, from, opener);
  const closer = CLOSERS[opener] ?? opener;
  const at = text.indexOf(closer, from);
  return at < 0 ? { end: text.length, opener } : { end: at + closer.length, opener: '' };
}

/** What is open after a text, given what was open before it. Empty for nothing. */
export function openerAfter(text: string, before: string, syntax: ExactSyntax): string {
  const { nextOpener } = RULES[syntax];
  let reach = before === '' ? { end: 0, opener: '' } : reachOf(text, 0, before, syntax);
  while (reach.opener === '') {
    nextOpener.lastIndex = reach.end;
    const match = nextOpener.exec(text);
    if (!match) break;
    reach = reachOf(text, nextOpener.lastIndex, match[0], syntax);
  }
  return reach.opener;
}

/** What a syntax may turn out to be, the likeliest first. */
export function candidatesOf(syntax: Syntax): readonly ExactSyntax[] {
  if (syntax === 'any') return EXACT_SYNTAXES;
  if (syntax !== 'mysql' && syntax !== 'postgresql') return [syntax];
  return EXACT_SYNTAXES.filter((exact) => exact.startsWith(syntax));
}

/** Where the syntax is not fully known, the likeliest one that leaves no quote open in this text. */
export function exactSyntax(syntax: Syntax, text: string): ExactSyntax {
  const candidates = candidatesOf(syntax);
  const closes = (exact: ExactSyntax): boolean => enclosureOf(openerAfter(text, '', exact)) !== 'quotes';
  return (candidates.length > 1 ? candidates.find(closes) : undefined) ?? candidates[0]!;
}
