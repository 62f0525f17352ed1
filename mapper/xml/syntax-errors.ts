// Puts the XML parser's complaints in a mapper author's terms.
import type { Origin } from '../../support';

/** Where the parser gave up. */
interface Failure {
  readonly reason: string;
  readonly text: string;
  /** The end of the last complete piece of markup. */
  readonly start: number;
  /** How far the parser has read. */
  readonly end: number;
  /** The element that is open, or that was closed by the wrong tag. */
  readonly element: { readonly name: string; readonly origin: Origin };
}

/** `position` is where the mistake stands, when that is not where the parser stopped. */
interface Explanation {
  readonly message: string;
  readonly position?: number;
}

const USE_CDATA = 'or put the SQL between <![CDATA[ and ]]>.';
const BARE_AMPERSAND = /&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)([\w.-]+;)?/;
/** A tag that is cut off inside the value of an attribute. */
const OPEN_VALUE = /^<(?:[^"']|"[^"]*"|'[^']*')*?([\w:-]+)\s*=\s*(?:(")[^"]*|(')[^']*)$/;
const AFTER_VALUE = /^(\s*\/?>|\s+[\w:-]+\s*=\s*["'])/;
const OPERATOR_WORDS: Record<string, string> = { '<': 'lt', '<=': 'lte', '<<': 'shl', '&&': 'and', '&': 'band' };
/** How much of the line is quoted on each side of the mistake. */
const EXCERPT_REACH = 40;

/** The operator that begins at `position`, as it must be written, and the text around it on its line. */
function operatorAt(text: string, position: number): { operator: string; escaped: string; excerpt: string } {
  const before = text
    .slice(0, position)
    .split(/\n|">|="|<script>/)
    .at(-1)!;
  const after = text.slice(position).split(/\n|"\s*\/?>|<\/(?=\w)/, 1)[0]!;
  const [operator] = /^(?:&&?|<(?:<|=>|->|[=>@])?)/.exec(text.slice(position))!;
  return {
    operator,
    escaped: operator.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    excerpt: (before.slice(-EXCERPT_REACH) + after.slice(0, EXCERPT_REACH)).trim(),
  };
}

function bareInText(text: string, position: number): Explanation {
  const { operator, escaped, excerpt } = operatorAt(text, position);
  const mistaken = operator.startsWith('<') ? 'a tag' : 'an entity, such as &lt;';
  const problem = `XML takes the ${operator} in "${excerpt}" for the start of ${mistaken}.`;
  return { position, message: `${problem} Write it as ${escaped} ${USE_CDATA}` };
}

/** CDATA is no remedy here. */
function bareInAttribute(text: string, position: number, attribute: string): Explanation {
  const { operator, escaped, excerpt } = operatorAt(text, position);
  const problem = `XML does not allow the ${operator} in "${excerpt}" inside the attribute ${attribute}.`;
  const word = operator === '<>' ? '!=' : OPERATOR_WORDS[operator];
  if (!word || attribute !== 'test') return { position, message: `${problem} Write it as ${escaped}` };
  return { position, message: `${problem} Write it as ${operator === '<>' ? word : `${escaped} or as ${word}`}.` };
}

/** In `a <b and c`, the parser has read on as if `<b` were a tag. A real one has an attribute or an end. */
function isMeantAsTag(rest: string): boolean {
  const name = /^<([\p{L}_][\w:.-]*)/u.exec(rest)?.[1];
  if (name === undefined) return /^<(\/|!DOCTYPE|\?\w+\s.*\?>)/.test(rest);
  return /^<\S+\s+[\w:-]+\s*=/.test(rest) || new RegExp(`</${name}\\s*>`).test(rest);
}

function explainAmpersand({ text, start }: Failure, pending: string): Explanation | undefined {
  const found = BARE_AMPERSAND.exec(pending);
  if (!found) return undefined;
  const position = start + found.index;
  if (found[1]) {
    const remedy = 'Write the character itself, or share text with <sql>.';
    return { position, message: `The entity ${found[0]} is unknown: no DTD is read. ${remedy}` };
  }
  const attribute = OPEN_VALUE.exec(pending.slice(0, found.index))?.[1];
  return attribute ? bareInAttribute(text, position, attribute) : bareInText(text, position);
}

/** The parser met a `<` before the tag had ended. */
function explainOpenTag({ text, start, end }: Failure, pending: string): Explanation {
  const [, attribute, double, single] = OPEN_VALUE.exec(pending) ?? [];
  const quote = double ?? single;
  if (!attribute || !quote) {
    return { position: start, message: `The tag ${/^<[^\s<]*/.exec(pending)![0]} is not ended with >.` };
  }
  const closing = text.indexOf(quote, end);
  if (closing >= 0 && AFTER_VALUE.test(text.slice(closing + 1))) return bareInAttribute(text, end - 1, attribute);
  const position = start + pending.lastIndexOf(quote);
  return { position, message: `The value of the attribute ${attribute} is not closed with ${quote}.` };
}

function explainOpenElement({ text, element: { name, origin } }: Failure): Explanation {
  const mayBeSql = text.includes(`<${name}>`) && !text.includes(`</${name}>`);
  const hint = mayBeSql ? ' If it is part of the SQL, write its < as &lt;' : '';
  return { message: `The <${name}> of line ${origin.line} is not closed with </${name}>.${hint}` };
}

export function explainSyntaxError(failure: Failure): Explanation {
  const { reason, text, start, end } = failure;
  const pending = text.slice(start, end);
  if (pending.startsWith('<![CDATA[')) {
    return { message: 'This CDATA section is not closed with ]]>.', position: start };
  }
  if (reason.includes('malformed comment')) return { message: 'An XML comment cannot have -- inside it.' };
  if (pending.trimStart().startsWith('<!--')) {
    return { message: 'This comment is not closed with -->.', position: start + pending.indexOf('<') };
  }
  const isInTag = pending.startsWith('<');
  if (isInTag && !isMeantAsTag(text.slice(start))) return bareInText(text, start);
  const ampersand = explainAmpersand(failure, pending);
  if (ampersand) return ampersand;
  if (isInTag && pending.length > 1 && pending.endsWith('<')) return explainOpenTag(failure, pending);
  if (/^(unclosed tag|unexpected close tag)/.test(reason)) return explainOpenElement(failure);
  if (reason.includes('must contain a root')) return { message: 'The file has no XML element.' };
  return { message: `This is not well-formed XML: ${reason}` };
}
