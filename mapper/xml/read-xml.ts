import { WORD_CHARACTER } from '../../database/sql/syntax';
import {
  BuilderError,
  decodeText,
  messageOf,
  type Origin,
  problemAt,
  type RuleComment,
  ruleTextOf,
} from '../../support';
import { explainSyntaxError } from './syntax-errors';

// Far above real use. They turn a runaway input into a quick, clear error.

const MAX_FILE_MEGABYTES = 16;
/** Of elements; in a statement, those of included fragments count too. */
export const MAX_DEPTH = 100;
/** Of one statement, once its includes and their properties are expanded. */
export const MAX_STATEMENT_NODES = 50_000;
export const MAX_STATEMENT_CHARACTERS = 4_000_000;
/** Reported for the structure of one file, or for one statement. */
export const MAX_PROBLEMS = 1000;

export interface XmlElement {
  readonly kind: 'element';
  readonly origin: Origin;
  readonly name: string;
  /** It has no prototype. */
  readonly attributes: Record<string, string | undefined>;
  readonly children: (XmlElement | XmlText)[];
}

interface XmlText {
  readonly kind: 'text';
  readonly origin: Origin;
  text: string;
}

export interface XmlComment extends RuleComment {
  /** The elements around it, from the root down. */
  readonly ancestors: readonly XmlElement[];
  /** How many children of the last of them come before it. */
  readonly index: number;
}

const TWO_WORDS = new RegExp(`^(?:${WORD_CHARACTER}|\\})${WORD_CHARACTER}$`);

export function childElements(parent: XmlElement, ...names: string[]): XmlElement[] {
  return parent.children.filter((child): child is XmlElement => child.kind === 'element' && names.includes(child.name));
}

function decode(source: string | Uint8Array, file: string): string {
  if (source.length > MAX_FILE_MEGABYTES * 2 ** 20) {
    throw problemAt({ file }, `The file is larger than the limit of ${MAX_FILE_MEGABYTES} MB. Split it.`);
  }
  if (typeof source === 'string') return source.replace(/\r\n?/g, '\n');
  const head = Buffer.from(source.subarray(0, 1024)).toString('latin1');
  try {
    return decodeText(source, file, /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(head)?.[1]);
  } catch (error) {
    const [, line, message = messageOf(error)] = /^:(\d+) {2}(.*)/.exec(messageOf(error).slice(file.length)) ?? [];
    throw problemAt({ file, line: line === undefined ? undefined : Number(line) }, message);
  }
}

/** The declaration has told its encoding by now, and the parser would refuse a blank line before it. */
function withoutDeclaration(text: string): string {
  return text.replace(/^\s*<\?xml\s[^>]*\?>/, (declaration) => declaration.replace(/[^\n]/g, ''));
}

/** What lies between a text and the one before it: the edge of a CDATA section, or a comment of one line or of more. */
type Seam = 'cdata' | 'comment' | 'lines';

/**
 * Texts that touch are one text, so that `<![CDATA[<]]>=` is one operator; but CDATA keeps two words apart.
 * `lastCharacter` ends the text before; reading it from there would copy that text each time.
 */
function appendText(parent: XmlElement, node: XmlText, seam: Seam, lastCharacter: string): void {
  const last = parent.children.at(-1);
  const pair = lastCharacter + node.text.charAt(0);
  // A comment of several lines starts a new text, or the lines that follow it would be miscounted.
  if (last?.kind !== 'text' || (seam === 'lines' && /\s/.test(pair))) parent.children.push(node);
  else last.text += seam === 'cdata' && TWO_WORDS.test(pair) ? ` ${node.text}` : node.text;
}

/**
 * Reads a document that starts on the line of `origin`. It never reads a DTD, and knows only XML's five entities.
 * `comments` gains those that set the levels of rules.
 */
export function readXml(
  source: string | Uint8Array,
  { file, line: firstLine = 1 }: Origin,
  comments: XmlComment[] = [],
): XmlElement {
  const text = withoutDeclaration(decode(source, file));
  const parser = new (require('saxes') as typeof import('saxes')).SaxesParser();
  const at = (line: number): Origin => ({ file, line: line + firstLine - 1 });

  const document: XmlElement = { kind: 'element', origin: at(1), name: '', attributes: {}, children: [] };
  const ancestors: XmlElement[] = [];
  let current = document;
  let lastClosed = document;
  let tagLine = 1;
  let markupEnd = { line: 1, position: 0 };
  let seam: Seam = 'cdata';
  let lastCharacter = '';
  const addText = (content: string): void => {
    appendText(current, { kind: 'text', origin: at(markupEnd.line), text: content }, seam, lastCharacter);
    lastCharacter = content.at(-1) ?? lastCharacter;
  };
  const endMarkup = (): void => {
    markupEnd = { line: parser.line, position: parser.position };
  };

  const explain = (error: unknown): BuilderError => {
    const reason = messageOf(error).replace(/^\d+:\d+: /, '');
    const element = reason.startsWith('unexpected close tag') ? lastClosed : current;
    const failure = { reason, text, start: markupEnd.position, end: parser.position, element };
    const { message, position } = explainSyntaxError(failure);
    const line = position === undefined ? parser.line : text.slice(0, position).split('\n').length;
    const isScript = /^\s*<script[\s>]/.test(text);
    return problemAt(at(line), isScript ? `SQL inside <script> is read as XML. ${message}` : message);
  };
  // There is no handler for errors: with an eighth, V8 makes the parser a hash table, and it runs at a third of its speed.
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, which may have been the end of the line.
    tagLine = parser.column === 0 ? parser.line - 1 : parser.line;
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element: XmlElement = { kind: 'element', origin: at(tagLine), name, attributes, children: [] };
    if (ancestors.push(current) > MAX_DEPTH) {
      throw problemAt(element.origin, `Elements are nested deeper than the limit of ${MAX_DEPTH}.`);
    }
    current.children.push(element);
    current = element;
    endMarkup();
  });
  parser.on('closetag', () => {
    lastClosed = current;
    current = ancestors.pop() ?? document;
    endMarkup();
  });
  parser.on('text', (content) => {
    addText(content);
    markupEnd = { line: parser.line, position: parser.position - 1 };
  });
  parser.on('cdata', (content) => {
    seam = 'cdata';
    addText(content);
    endMarkup();
  });
  parser.on('comment', (content) => {
    seam = content.includes('\n') ? 'lines' : 'comment';
    const said = ruleTextOf(content);
    if (said !== undefined) {
      const around = [...ancestors, current].slice(1);
      comments.push({ origin: at(markupEnd.line), text: said, ancestors: around, index: current.children.length });
    }
    endMarkup();
  });
  parser.on('doctype', endMarkup);
  try {
    parser.write(text).close();
  } catch (error) {
    throw error instanceof BuilderError ? error : explain(error);
  }
  return lastClosed;
}
