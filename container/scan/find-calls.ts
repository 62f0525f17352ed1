type Tokens = readonly string[];

/** What a local name stands for. */
interface Binding {
  /** Left out for a whole module. */
  readonly exported?: string;
  readonly from: string | undefined;
}

/** A call of a function by the name that it is exported as, whatever the file or a compiler has made of that. */
export interface Call {
  readonly name: string;
  /** The module that the function, or the object that has it, is imported from. */
  readonly from: string | undefined;
  /** It may well be a module's export, and not a method of some object or a value of the file's own. */
  readonly isExport: boolean;
}

const NAME = /^[\w$\u0080-\uffff]+$/;
const ENDS_OPERAND = /^[\w$\u0080-\uffff)]+$/;
const MODIFIER = /^(?:function|async|static|abstract|override|public|protected|private|get|set)$/;
const WITHIN_EXPRESSION = /^(?:[?:.]|await|=>|&&|\|\||\?\?)$/;

/** The index at which `a.b.c` starts, given that of `c`. */
function chainStart(tokens: Tokens, index: number): number {
  return tokens[index - 1] === '.' || tokens[index - 1] === '?.' ? chainStart(tokens, index - 2) : index;
}

/** The module named at `index`, if that is the string of `from 'x'`, `require('x')` or `import('x')`. */
function moduleAt(tokens: Tokens, index: number): string | undefined {
  const before = tokens[index - 1];
  const isImport = before === 'from' || (before === '(' && /^(?:_*require|import)$/.test(tokens[index - 2] ?? ''));
  return isImport ? /^['"](.+)['"]$/.exec(tokens[index] ?? '')?.[1] : undefined;
}

/** What receives the module named at `index`: the clause of an `import`, or what stands before the `=`. */
function receiverOf(tokens: Tokens, index: number): Tokens {
  if (tokens[index - 1] === 'from') {
    const start = tokens.lastIndexOf('import', index);
    return start > tokens.lastIndexOf('export', index) ? tokens.slice(start + 1, index - 1) : [];
  }
  let end = index - 3;
  // A compiler wraps the call in a helper, such as __importStar.
  if (tokens[end] === '(' && NAME.test(tokens[end - 1] ?? '')) end = chainStart(tokens, end - 1) - 1;
  while (tokens[end] === 'await' || tokens[end] === '(') end--;
  if (tokens[end] !== '=') return [];
  return tokens.slice(tokens[end - 1] === '}' ? tokens.lastIndexOf('{', end) : end - 1, end);
}

function importsOf(tokens: Tokens): Map<string, Binding> {
  const imports = new Map<string, Binding>();
  tokens.forEach((_, index) => {
    const from = moduleAt(tokens, index);
    if (from === undefined) return;
    const receiver = receiverOf(tokens, index);
    const member = tokens[index + 2] === '.' ? tokens[index + 3] : undefined;
    receiver.forEach((local, at) => {
      const endsItem = [',', '}', undefined].includes(receiver[at + 1]);
      if (!endsItem || !NAME.test(local) || imports.get(local)?.from === 'beanbatis') return;
      const original = receiver[at - 1] === 'as' || receiver[at - 1] === ':' ? receiver[at - 2] : local;
      const isModule = original === '*' || (receiver.length === 1 && tokens[index - 1] !== 'from');
      imports.set(local, { exported: isModule ? member : original, from });
    });
  });
  return imports;
}

/** Other names for `names`: those of `const S = lib.Service` and `const { Service: S } = lib`, and of imports. */
export function aliasesOf(tokens: Tokens, names: readonly string[], imports = importsOf(tokens)): Map<string, string> {
  const aliases = new Map<string, string>();
  tokens.forEach((name, index) => {
    if (!names.includes(name)) return;
    const start = chainStart(tokens, index);
    const [next, renamed = '', afterRenamed] = tokens.slice(index + 1, index + 4);
    if (next === ':' && (afterRenamed === ',' || afterRenamed === '}')) aliases.set(renamed, name);
    if (tokens[start - 1] === '=' && next !== '(' && next !== '.') aliases.set(tokens[start - 2] ?? '', name);
  });
  for (const [local, { exported = '' }] of imports) if (names.includes(exported)) aliases.set(local, exported);
  return new Map([...aliases].filter(([alias]) => NAME.test(alias)));
}

/** Whether the `name(` at `index` opens a function, a method or a signature. */
function isDefinition(tokens: Tokens, index: number): boolean {
  const before = tokens[index - 1] ?? '';
  if (MODIFIER.test(before)) return true;
  let end = index + 2;
  for (let depth = 1; depth > 0 && end < tokens.length; end++) {
    if (tokens[end] === '(') depth++;
    if (tokens[end] === ')') depth--;
  }
  return (tokens[end] === '{' || tokens[end] === ':') && !WITHIN_EXPRESSION.test(before);
}

/** Spells `lib['Service']` as `lib.Service`, and `Service?.()` as `Service()`. */
function plainlySpelt(tokens: Tokens, names: readonly string[]): Tokens {
  const plain: string[] = [];
  for (const token of tokens) {
    if (token === '(' && plain.at(-1) === '?.') plain.pop();
    const key = token === ']' && plain.at(-2) === '[' ? /^['"](\w+)['"]$/.exec(plain.at(-1)!)?.[1] : undefined;
    if (key && names.includes(key) && ENDS_OPERAND.test(plain.at(-3) ?? '')) plain.splice(-2, 2, '.', key);
    else plain.push(token);
  }
  return plain;
}

/** The calls of `names`: `@Service()`, `S()`, `lib.Service()`, `(0, lib.Service)()` and `require('lib').Service()`. */
export function findCalls(source: Tokens, names: readonly string[]): Call[] {
  const tokens = plainlySpelt(source, names);
  const imports = importsOf(tokens);
  const aliases = aliasesOf(tokens, names, imports);
  const isDeclared = (name: string, keywords: RegExp): boolean =>
    tokens.some((token, index) => token === name && keywords.test(tokens[index - 1] ?? ''));

  function callAt(index: number, written: string, name: string): Call | undefined {
    const start = chainStart(tokens, index);
    const root = tokens[start] ?? '';
    const isCompiled = tokens[index + 1] === ')' && tokens[index + 2] === '(';
    const isPlain = tokens[index + 1] === '(' && !isDefinition(tokens, index);
    if (!(isCompiled || isPlain || tokens[start - 1] === '@')) return undefined;
    if (tokens[start - 1] === 'new' || root === 'this' || root === 'super') return undefined;

    const binding = root === ')' ? { from: moduleAt(tokens, start - 1) } : imports.get(root);
    const from = binding?.from;
    if (start < index) {
      const isOfModule = from !== undefined && binding?.exported === undefined && start === index - 2;
      return { name, from, isExport: isCompiled || isOfModule || from === 'beanbatis' };
    }
    if (binding) return { name, from, isExport: true };
    if (isDeclared(written, /^function$/)) return undefined;
    const isOwnValue = written !== name || (!aliases.has(name) && isDeclared(name, /^(?:const|let|var)$/));
    return { name, from, isExport: !isOwnValue };
  }

  const calls: Call[] = [];
  tokens.forEach((token, index) => {
    const name = names.includes(token) ? token : aliases.get(token);
    const call = name && callAt(index, token, name);
    if (call) calls.push(call);
  });
  return calls;
}
