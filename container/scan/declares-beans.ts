import type { Class } from '../../support/class';
import { isComponent } from '../decorators/component';
import { isUnrelatedPackage } from './packages';

export const BEAN_DECORATORS: readonly string[] = [
  'Component',
  'Service',
  'Repository',
  'Configuration',
  'ConfigurationProperties',
  'AutoConfiguration',
  'Aspect',
  'Mapper',
];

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

const APPLICATION = /\b(?:BootApplication|runApplication)\)?\s*\(/;
/** What an `import` or a `require` binds, and the package that it names. */
const PACKAGE_IMPORT =
  /\b(?:import|const|var|let)\s+([\w$\s,{}*:]+?)\s*(?:from|=\s*(?:[\w$]+\()?require\()\s*['"](?!beanbatis['"])([\w@][^'"\n]*)['"]/g;

/** The first name in each call of a decorator: `Service` in `Service()`, and `lib` in `(0, lib.Service)()`. */
function calledNames(code: string, decorators: string): Set<string> {
  const renamings = code.matchAll(new RegExp(`\\b(?:${decorators})(?:\\s+as\\s+|\\s*:\\s*)(\\w+)\\s*[,}]`, 'g'));
  const aliases = [...renamings].map(([, alias]) => `|${alias}`).join('');
  const calls = new RegExp(`(\\bnew\\s+)?(?<![\\w$])(?:([\\w$]+)\\.)?(${decorators}${aliases})\\)?\\s*\\(`, 'g');
  return new Set([...code.matchAll(calls)].flatMap(([, isNew, holder, name]) => (isNew ? [] : (holder ?? name ?? []))));
}

/**
 * A test of whether source text calls one of these decorators: `@Service()`, `Service()(Foo)`, or what a compiler
 * makes of them. Parsing every file would take longer than all the rest of start-up.
 */
export function callsOneOf(decorators: readonly string[]): (source: string, folder: string) => boolean {
  const alternatives = decorators.join('|');
  const mention = new RegExp(`\\b(?:${alternatives})\\b`);
  return (source, folder) => {
    if (!mention.test(source)) return false;
    const code = source.replace(COMMENTS_AND_LITERALS, '""');
    // Another entry file, or a bundle, would start a second application.
    if (APPLICATION.test(code)) return false;
    // These names are common. One that is the file's own, or another library's, is not our decorator.
    const names = calledNames(code, alternatives);
    for (const [, name = ''] of code.matchAll(/\bfunction\s+([\w$]+)/g)) names.delete(name);
    for (const [, clause = '', specifier = ''] of source.matchAll(PACKAGE_IMPORT)) {
      const bound = clause.split(/[^\w$]+/).filter((name) => names.has(name));
      if (bound.length > 0 && isUnrelatedPackage(specifier, folder)) for (const name of bound) names.delete(name);
    }
    return names.size > 0;
  };
}

const BEAN_DECORATOR_CALL = new RegExp(`\\b(?:${BEAN_DECORATORS.join('|')})\\)?\\s*\\(`);

/** The names of the exported functions that are decorators made from ours. */
export function wrappersIn(exports: object): string[] {
  const isWrapper = (name: string, value: unknown): boolean =>
    typeof value === 'function' &&
    /^[A-Z]\w*$/.test(name) &&
    !isComponent(value as Class) &&
    !String(value).startsWith('class') &&
    BEAN_DECORATOR_CALL.test(String(value));
  return Object.entries(exports).flatMap(([name, value]) => (isWrapper(name, value) ? [name] : []));
}
