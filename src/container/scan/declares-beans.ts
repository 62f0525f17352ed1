const DECORATORS = 'Component|Service|Repository|Configuration|ConfigurationProperties|AutoConfiguration|Aspect|Mapper';

const COMMENTS_AND_LITERALS = new RegExp(
  [
    /\/\/.*/,
    /\/\*[^]*?\*\//,
    /'(?:[^'\\\n]|\\[^])*'/,
    /"(?:[^"\\\n]|\\[^])*"/,
    /`(?:[^`\\]|\\[^])*`/,
    // A regular expression, which is told from a division by what stands before it.
    /\/(?<=(?:[=(,:!&|?;[]|\breturn)\s*\/)(?:[^/[\\\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'g',
);

const MENTION = new RegExp(`\\b(?:${DECORATORS})\\b`);
const RENAMING = new RegExp(`\\b(?:${DECORATORS})(?:\\s+as\\s+|\\s*:\\s*)(\\w+)\\s*[,}]`, 'g');

function callOf(names: string): RegExp {
  return new RegExp(`\\b(?<!(?:new|function)\\s+(?:[\\w$]+\\.)*)(?:${names})\\)?\\s*\\(`);
}

const CALL = callOf(DECORATORS);

/**
 * Whether source text calls a decorator that declares a bean: `@Service()`, `Service()(Foo)`, or what a compiler
 * makes of them. Parsing every file would take longer than all the rest of start-up.
 */
export function declaresBeans(source: string): boolean {
  if (!MENTION.test(source)) return false;
  const code = source.replace(COMMENTS_AND_LITERALS, '""');
  if (CALL.test(code)) return true;
  const aliases = [...code.matchAll(RENAMING)].map(([, alias]) => alias);
  return aliases.length > 0 && callOf(aliases.join('|')).test(code);
}
