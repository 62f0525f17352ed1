// Turns what esbuild has split into CommonJS. Every line keeps its place, for the source map.
import { basename } from 'node:path';
import { packedFileOf } from './pack-libraries.mjs';

/** The file with all that is needed from the start. */
export const CORE_FILE = 'beanbatis.js';

/** What stands for `require` until now. In an ES module, esbuild would put in a function that no bundler follows. */
export const REQUIRE = '__load__';

// A part is a function of the core that loads it. If it required the core, it would get a second copy, and so a second
// transaction context, once somebody had emptied the cache of modules, as `jest.resetModules()` does.
const PART_LOADER = `const __core = exports, __parts = new Map();
exports.__part = (name, read) => { if (!__parts.has(name)) __parts.set(name, read()({}, __core)); return __parts.get(name); };`;

const FRAMES = {
  core: [PART_LOADER.replace('\n', ' '), ''],
  entry: [`const __core = require("./${CORE_FILE}");`, ''],
  // The parentheses have V8 compile the function at once, rather than skim it first.
  part: ['module.exports = (function (exports, __core) {', 'return exports; });\n'],
};

function load(specifier) {
  if (!specifier.startsWith('.')) {
    return `require("${packedFileOf(specifier) ?? specifier}")`;
  }
  const file = `${basename(specifier, '.js')}.js`;
  return file === CORE_FILE ? '__core' : `__core.__part("${file}", () => require("./${file}"))`;
}

/** Each name is spelt out, which is how Node finds the named exports of CommonJS for an `import`. */
function assignExports(list) {
  const assign = (_, local, name = local) => `exports.${name} = ${local};`;
  const assignments = list.replace(/([\w$]+)(?: as ([\w$]+))?,?/g, assign);
  return `Object.defineProperty(exports, '__esModule', { value: true });${assignments}`;
}

// One character beyond ASCII slows the reading of the whole file, and may double the memory that its text takes.
// esbuild leaves those of comments and regular expressions, where an escape means the same.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** An import becomes a plain constant, where esbuild's own CommonJS would go through a getter at each use. */
export function toCommonJs(code, kind) {
  const [head, foot] = FRAMES[kind];
  const declare = (_, names, from) => `const ${names.replaceAll(' as ', ': ')} = ${load(from)};`;
  const body = code
    .replace(/^import (?:\* as )?([\w$]+|\{[^}]*\}) from "(.+)";$/gm, declare)
    .replace(/^import "(.+)";$/gm, (_, from) => `${load(from)};`)
    .replace(/^export \{([^}]*)\};$/gm, (_, list) => assignExports(list))
    .replace(new RegExp(`${REQUIRE}\\("([^"]+)"\\)`, 'g'), (_, from) => load(from))
    .replaceAll(REQUIRE, 'require')
    .replace(/[\u0080-\uffff]/g, escaped)
    .replace(/^\/\/# sourceMappingURL=/m, `${foot}$&`);
  return `'use strict';${head}${body}`;
}
