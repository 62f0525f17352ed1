// A dump is written for its database's command-line client, which does some of the work itself.
import { splitStatements } from '../sql/split-statements';
import type { ExactSyntax } from '../sql/syntax';
import { tokensOf } from '../sql/tokens';

/** One thing that a script asks for. */
export interface Step {
  readonly start: number;
  readonly end: number;
  /** The data of a `COPY … FROM stdin`. */
  readonly rows?: string;
  /** Why it cannot be done. */
  readonly problem?: string;
}

/** What stands in place of a plain statement, and where the script goes on after it. */
interface Detour {
  readonly step?: Step;
  readonly next: number;
}

/** These lines keep psql and the mariadb client from running commands, which we never do. */
const PSQL_RESTRICTION = /^\\(?:un)?restrict$/;
const SANDBOX_LINE = /^\/\*M?!999999\\-.*?\*\//;
/** The script has been decoded, and is sent as UTF-8 whatever it was. */
const SETS_ENCODING = /^SET\s+client_encoding\b/i;

function nextLine(text: string, from: number): number {
  return text.indexOf('\n', from) + 1 || text.length;
}

function metaCommand(text: string, start: number): Detour {
  const next = nextLine(text, start);
  const name = /^\\(?:\w+|\S?)/.exec(text.slice(start, next))![0];
  if (PSQL_RESTRICTION.test(name)) return { next };
  const remedy = /^\\c(?:onnect)?$/.test(name)
    ? 'A script stays in the database of the URL, so dump that one alone, without --create.'
    : 'Remove it, or run the script with psql.';
  return { step: { start, end: next, problem: `${name} is a command of psql, and not SQL. ${remedy}` }, next };
}

/** The rows begin on the line after the statement. */
function copy(text: string, { start, end }: Step): Detour {
  const semicolon = text.indexOf(';', end);
  const first = nextLine(text, semicolon < 0 ? end : semicolon);
  const terminator = /\n\\\.\r?(?:\n|$)/g;
  terminator.lastIndex = first - 1;
  const match = terminator.exec(text);
  if (!match) {
    const problem = 'The rows of this COPY do not end in a line with only \\. on it. The file may have been cut short.';
    return { step: { start, end, problem }, next: text.length };
  }
  if (!/^\s*(?:--.*\s*)?$/.test(text.slice(semicolon + 1, first))) {
    const problem = 'The rows of a COPY begin on the next line, so nothing else may follow it on its own.';
    return { step: { start, end, problem }, next: terminator.lastIndex };
  }
  return { step: { start, end, rows: text.slice(first, match.index + 1) }, next: terminator.lastIndex };
}

function psqlDetour(text: string, span: Step, syntax: ExactSyntax): Detour | undefined {
  const sql = text.slice(span.start, span.end);
  if (sql.startsWith('\\')) return metaCommand(text, span.start);
  const isCopy = /^copy\b/i.test(sql);
  if (!isCopy && !sql.includes('\\')) return undefined;
  const tokens = tokensOf(sql, syntax);
  const backslash = tokens.find((token) => token.text === '\\');
  if (backslash) {
    const detour = metaCommand(text, span.start + backslash.start);
    // After a restriction, the statement before it would be lost. The server says what is wrong with the whole.
    return detour.step && detour;
  }
  const from = tokens.findIndex((token) => token.depth === 0 && token.keyword === 'from');
  return isCopy && tokens[from + 1]?.keyword === 'stdin' ? copy(text, span) : undefined;
}

function detourAt(text: string, span: Step, syntax: ExactSyntax): Detour | undefined {
  if (syntax.startsWith('postgresql')) return psqlDetour(text, span, syntax);
  const sandbox = syntax.startsWith('mysql') && SANDBOX_LINE.exec(text.slice(span.start, span.end));
  return sandbox ? { next: span.start + sandbox[0].length } : undefined;
}

/** The steps of a script. It reads no further than it has yielded, since a statement may change the syntax. */
export function* stepsOf(text: string, syntax: () => ExactSyntax, separator: string | undefined): Generator<Step> {
  for (let from = 0; from < text.length;) {
    let detour: Detour | undefined;
    for (const span of splitStatements(text, syntax, separator, from)) {
      detour = detourAt(text, span, syntax());
      if (detour) break;
      if (!syntax().startsWith('postgresql') || !SETS_ENCODING.test(text.slice(span.start, span.end))) yield span;
    }
    if (detour?.step) yield detour.step;
    from = detour?.next ?? text.length;
  }
}
