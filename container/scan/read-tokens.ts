import type * as Babel from '@babel/parser';
import type JsTokens from 'js-tokens';

/** The tokens of a source, without comments. A string keeps its quotes, and other text is an empty string's. */
interface Code {
  readonly tokens: readonly string[];
  /** Otherwise some code may have been taken for text, or text for code. */
  readonly isSure: boolean;
}

const TEXT = '""';
const BEFORE_OPERAND = new Set(['(', '[', '{', ',', ';', ':', '=', '?', '=>', '&&', '||', '??', 'return']);
const OPERAND_END = /^(?!(?:await|case|default|do|else|extends|in|of|return|throw|typeof|void|yield)$)[\w$#)\]"']/;

function expectsOperand(tokens: readonly string[]): boolean {
  // `!` negates where an operand may come, and elsewhere asserts that one is not null.
  const last = tokens.findLastIndex((token) => token !== '!');
  return BEFORE_OPERAND.has(tokens[last] ?? ';') && tokens[last - 1] !== '.';
}

/** Fast, but with no grammar: it cannot know that `total! / 2` divides, or whether `<b>` is a type or a tag. */
export function lex(source: string): Code {
  const jsTokens = require('js-tokens') as typeof JsTokens;
  const tokens: string[] = [];
  let isSure = true;
  let startsLine = false;
  let hasForAwait = false;
  for (const token of jsTokens(source)) {
    const { type, value } = token;
    if (type === 'WhiteSpace') continue;
    if ('closed' in token && !token.closed) isSure = false;
    if (type === 'LineTerminatorSequence' || type.endsWith('Comment')) {
      startsLine = true;
      continue;
    }
    const previous = tokens.at(-1) ?? '';
    if (value === 'await' && previous === 'for') hasForAwait = true;
    if (type === 'RegularExpressionLiteral') {
      isSure &&= expectsOperand(tokens);
    } else if (value === '/' || value === '/=' || value === '<') {
      // The lexer takes the end of `for await (…)` for that of an operand.
      isSure &&= !startsLine && OPERAND_END.test(previous) && !(hasForAwait && previous === ')');
    }
    startsLine = false;
    if (type === 'TemplateHead' || type === 'TemplateMiddle') tokens.push(TEXT, ',');
    else tokens.push(type === 'RegularExpressionLiteral' || type.includes('Template') ? TEXT : value);
  }
  return { tokens, isSure };
}

interface ParsedToken {
  /** A comment's is a string. */
  readonly type: string | { readonly label: string };
  readonly start: number;
  readonly end: number;
}

/** JSX comes first: it fails on a type assertion, whereas a tag can pass for one. */
const SYNTAXES: Babel.ParserPlugin[][] = [
  ['jsx', 'decorators-legacy'],
  ['decorators-legacy'],
  ['jsx', 'decorators'],
  ['decorators'],
];

function parse(source: string): Code | undefined {
  const babel = require('@babel/parser') as typeof Babel;
  for (const syntax of SYNTAXES) {
    const plugins: Babel.ParserPlugin[] = ['typescript', 'decoratorAutoAccessors', ...syntax];
    try {
      const file = babel.parse(source, { sourceType: 'unambiguous', errorRecovery: true, tokens: true, plugins });
      const tokens = (file.tokens as ParsedToken[]).flatMap(({ type, start, end }) => {
        if (typeof type === 'string' || type.label === '#') return [];
        // The parser splits a private name in two.
        if (type.label === 'name' && source[start - 1] === '#') return source.slice(start - 1, end);
        return ['template', 'regexp', 'jsxText'].includes(type.label) ? TEXT : source.slice(start, end);
      });
      return { tokens, isSure: true };
    } catch (error) {
      if ((error as Error).name !== 'SyntaxError') throw error;
    }
  }
  return undefined;
}

/** Parsing every file would take longer than all the rest of start-up, so the parser settles only the lexer's doubts. */
export function readTokens(source: string): Code {
  const code = lex(source);
  return code.isSure ? code : (parse(source) ?? code);
}
