import { isUnrelatedPackage } from './packages';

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

const APPLICATION = /\bBootApplication\)?\s*\(/;
/** What an `import` or a `require` binds, and the package that it names. */
const PACKAGE_IMPORT =
  /\b(?:import|const|var|let)\s+([\w$\s,{}*:]+?)\s*(?:from|=\s*(?:[\w$]+\()?require\()\s*['"](?!beanbatis['"])([\w@][^'"\n]*)['"]/g;

/** The first name in each call of a decorator: `Service` in `Service()`, and `lib` in `(0, lib.Service)()`. */
function calledNames(code: string): Set<string> {
  const aliases = [...code.matchAll(RENAMING)].map(([, alias]) => `|${alias}`).join('');
  const calls = new RegExp(`(\\bnew\\s+)?(?<![\\w$])(?:([\\w$]+)\\.)?(${DECORATORS}${aliases})\\)?\\s*\\(`, 'g');
  return new Set([...code.matchAll(calls)].flatMap(([, isNew, holder, name]) => (isNew ? [] : (holder ?? name ?? []))));
}

/**
 * Whether source text calls a decorator that declares a bean: `@Service()`, `Service()(Foo)`, or what a compiler
 * makes of them. Parsing every file would take longer than all the rest of start-up.
 */
export function declaresBeans(source: string, folder: string): boolean {
  if (!MENTION.test(source)) return false;
  const code = source.replace(COMMENTS_AND_LITERALS, '""');
  // The entry file of another application, or a bundle, would start that application.
  if (APPLICATION.test(code)) return false;
  // These names are common. One that is the file's own, or another library's, is not our decorator.
  const names = calledNames(code);
  for (const [, name = ''] of code.matchAll(/\bfunction\s+([\w$]+)/g)) names.delete(name);
  for (const [, clause = '', specifier = ''] of source.matchAll(PACKAGE_IMPORT)) {
    const bound = clause.split(/[^\w$]+/).filter((name) => names.has(name));
    if (bound.length > 0 && isUnrelatedPackage(specifier, folder)) for (const name of bound) names.delete(name);
  }
  return names.size > 0;
}
