import { basename } from 'node:path';
import { transformSync as swc } from '@swc/core';
import { BootApplication, configureLogging, runApplication } from 'beanbatis';
import { transformSync as esbuild } from 'esbuild';
import fc from 'fast-check';
import ts from 'typescript';
import { createProject } from './project';

const IMPORT = "import { Service } from 'beanbatis';";
const BEAN = '@Service() export class Clock {}';

let warnings: string[];
beforeEach(() => {
  warnings = [];
  configureLogging({ write: ({ level, message }) => level === 'warn' && warnings.push(message) });
});
afterEach(() => configureLogging({ write: null }));

/** Those of the sources that a scan loads. `exports` stands for what the first of them exports. */
async function loadedAmong(sources: string[], exports = {}): Promise<string[]> {
  const files = Object.fromEntries(sources.map((source, index) => [`${index}.tsx`, source]));
  const folder = createProject({ ...files, 'node_modules/typedi/package.json': '{}' });
  @BootApplication({ scan: folder })
  class App {}
  const loaded = new Set<number>();
  const load = async (file: string) => {
    const index = parseInt(basename(file));
    loaded.add(index);
    return index === 0 ? exports : {};
  };
  await (await runApplication(App, { args: [], load })).close();
  return sources.filter((_, index) => loaded.has(index));
}

/** Statements that declare no bean, start no application, and may mislead a reader of what follows them. */
const NOISE = [
  'use(`src${all ? `/*` : ""}`);',
  'use(`${`${{ a: "`" }.a}`} @Service() ${1} runApplication(App)`);',
  'use((text) => /[/*]/.test(text));',
  'if (all) /[`/*]Service()/.test(text);',
  'for await (const x of all) /[/*]/.test(x);',
  'for (const x of /[/*]/.exec(text)) use(x);',
  'use(total / 2, "/", count / 3);',
  'use(total! / 2, "/*");',
  "use(options.default / 2, '/`');",
  'use(count++ / 2, `/`);',
  'use(total\n / 2);',
  '{} /[/*]/.test(text);',
  '/* @Service() class A {} runApplication(App) */',
  "// it's @Service() `\n",
  'use("@Service()", \'runApplication(App) /*\');',
  'use(class { runApplication(id: number) { return id; } Service(): void {} });',
  'use({ runApplication: use, async BootApplication() {} }, jobs.runApplication(1), this.runApplication());',
  '{ interface Jobs { runApplication(id: number): void; Service(): void } }',
  'use(class { #runApplication() { return this.#runApplication(); } #Service() { this.#Service(); } });',
  'use(new Service(), <T,>(value: T) => value);',
];
const JSX = ["use(<p>it's /* @Service() ` </p>);", 'use(<a href="/*">// {`${1}`} runApplication(App)</a>);'];
const ASSERTIONS = ['use(<string>text, "</string>/*");'];

test('whatever surrounds it, a file is loaded if it has a bean, and only then', async () => {
  const file = fc.constantFrom(JSX, ASSERTIONS, []).chain((more) => {
    const noise = fc.array(fc.constantFrom(...NOISE, ...more), { maxLength: 4 });
    return fc.record({ before: noise, after: noise, hasBean: fc.boolean(), gap: fc.constantFrom(' ', '\n', '\r\n') });
  });
  const cases = fc.sample(file, { seed: 10, numRuns: 400 }).map(({ before, after, hasBean, gap }) => ({
    hasBean,
    source: [IMPORT, ...before, hasBean ? BEAN : '', ...after, '/** The end. */'].join(gap),
  }));
  const expected = cases.filter(({ hasBean }) => hasBean).map(({ source }) => source);
  expect(await loadedAmong(cases.map(({ source }) => source))).toEqual(expected);
  expect(warnings).toEqual([]);
});

test('a decorator may be reached by a quoted key, and called optionally', async () => {
  const beans = [
    "const lib = require('beanbatis'); lib['Service']()(Clock);",
    'const S = require("beanbatis")["Service"]; S()(Clock);',
    `${IMPORT} Service?.()(Clock);`,
  ];
  const others = [`${IMPORT} use(['Service']);`, "const lib = require('typedi'); lib['Service']()(Clock);"];
  expect(await loadedAmong([...beans, ...others])).toEqual(beans);
});

function compiled(source: string): string[] {
  const compilerOptions = { experimentalDecorators: true };
  const tsc = (options: ts.CompilerOptions) => ts.transpile(source, { ...compilerOptions, ...options });
  const jsc = { parser: { syntax: 'typescript', decorators: true } } as const;
  return [
    source,
    tsc({ module: ts.ModuleKind.CommonJS }),
    tsc({ module: ts.ModuleKind.CommonJS, importHelpers: true }),
    tsc({ module: ts.ModuleKind.ESNext }),
    swc(source, { jsc, swcrc: false, module: { type: 'commonjs' } }).code,
    ...(['cjs', 'esm'] as const).flatMap((format) =>
      [false, true].map(
        (minify) => esbuild(source, { loader: 'ts', format, minify, tsconfigRaw: { compilerOptions } }).code,
      ),
    ),
  ];
}

test('a bean is found under any name, and in what compilers make of it', async () => {
  const sources = [
    ...compiled(`import { Service as S } from 'beanbatis'; @S() export class A {}`),
    ...compiled(`import * as lib from 'beanbatis'; @lib.Service() export class A {}`),
    ...compiled(`${IMPORT} import { jobs } from './jobs'; ${BEAN} jobs.runApplication();`),
    ...compiled(`${IMPORT} ${BEAN} const runApplication = () => 1; runApplication();`),
    // As Babel writes it.
    'var _lib = require("beanbatis"); var _dec, _class; let A = (_dec = (0, _lib.Service)(), _dec(_class = class A {}) || _class);',
    `const lib = await import('beanbatis'); const $mark = lib.Service; $mark()(class {});`,
    `${IMPORT} function other() { function Service() {} } export ${BEAN.replace('export ', '')} use(total! / 2);`,
    `${IMPORT} import { runApplication } from 'typedi'; ${BEAN} runApplication();`,
  ];
  expect(await loadedAmong(sources)).toEqual(sources);
  expect(warnings).toEqual([]);
});

test("another application, and another library's decorator, are left out in every form", async () => {
  const sources = [
    ...compiled(`import { Service, runApplication as run } from 'beanbatis'; ${BEAN} run(Clock);`),
    ...compiled(`import * as lib from 'beanbatis'; @lib.Service() class A {} lib.runApplication(A);`),
    ...compiled(`import { Service, BootApplication } from './di'; ${BEAN} @BootApplication() class App {}`),
    ...compiled(`import { Service } from 'typedi'; ${BEAN}`),
    ...compiled(`import * as di from 'typedi'; @di.Service() export class A {}`),
    `module.exports = { Service: require('./service') };`,
  ];
  expect(await loadedAmong(sources)).toEqual([]);
  expect(warnings).toEqual([]);
});

test('a file that cannot be judged is named in a warning', async () => {
  const sources = [
    `${IMPORT} import { runApplication } from './di'; ${BEAN} runApplication();`,
    `${IMPORT} \` ${BEAN}`,
  ];
  expect(await loadedAmong(sources)).toEqual([]);
  expect(warnings).toEqual([
    expect.stringMatching(/0\.tsx .*calls a runApplication that may be.*@Import/),
    expect.stringMatching(/1\.tsx .*syntax cannot be read/),
  ]);
});

test('a wrapper may use an alias or another wrapper, and a mention in its text makes none', async () => {
  const exports = new Function(`return {
    UseCase: () => mark(),
    Command: () => UseCase(),
    Helper: () => 'Service()' /* Service() */,
  }`)();
  const wrappers = `import { Service as mark } from 'beanbatis'; export const UseCase = () => mark();`;
  const users = ['UseCase', 'Command', 'Helper'].map((name) => `import { ${name} } from './0'; @${name}() class A {}`);
  expect(await loadedAmong([wrappers, ...users], exports)).toEqual([wrappers, users[0], users[1]]);
});
