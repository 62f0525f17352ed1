import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';
import { failureOf, project, run, warnings } from '../environment/project';

const OPTIONS = { rootDir: 'src', outDir: 'dist', experimentalDecorators: true, emitDecoratorMetadata: true };
const NAMES = ['main', 'mailer', 'shop'];

const fileByFile = (compile: (source: string) => string) => (root: string) => {
  for (const name of NAMES) {
    writeFileSync(join(root, `dist/${name}.js`), compile(readFileSync(join(root, `src/${name}.ts`), 'utf8')));
  }
};

const COMPILERS = {
  tsc(root: string) {
    const places = { rootDir: join(root, 'src'), outDir: join(root, 'dist') };
    const output = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, declaration: true };
    const files = NAMES.map((name) => join(root, `src/${name}.ts`));
    ts.createProgram(files, { ...OPTIONS, ...places, ...output, noLib: true, types: [] }).emit();
  },
  swc: fileByFile((source) => {
    const parser = { syntax: 'typescript', decorators: true } as const;
    const jsc = { parser, target: 'es2022', transform: { legacyDecorator: true, decoratorMetadata: true } } as const;
    return swc(source, { jsc, module: { type: 'commonjs' } }).code;
  }),
  esbuild: fileByFile(
    (source) => esbuild(source, { loader: 'ts', format: 'cjs', tsconfigRaw: { compilerOptions: OPTIONS } }).code,
  ),
};

function build(compiler: string, imports: string, members: string) {
  const root = project({
    'tsconfig.json': JSON.stringify({ compilerOptions: OPTIONS }),
    'dist/main.js': '',
    'src/mailer.ts': `import { Service } from 'beanbatis';
      @Service() export class Mailer {}
      export class Clock {}
      export interface Sender { send(): void }`,
    'src/shop.ts': `import { Autowired, Bean, Configuration } from 'beanbatis';
      ${imports} from './mailer';
      @Configuration() export class Shop { ${members} }`,
  });
  COMPILERS[compiler](root);
  return root;
}

const startBuilt = (root: string) => run(require(join(root, 'dist/main.js')).App);
const messageOf = async (root: string) => (await failureOf(startBuilt(root))).message;

describe.each(Object.keys(COMPILERS))('a class imported as a type, under %s', (compiler) => {
  test.each([
    ["Parameter 1 of Shop's constructor", 'import type { Mailer }', 'constructor(private mailer: Mailer) {}'],
    ['Shop.mailer', 'import { type Mailer }', '@Autowired() private mailer?: Mailer;'],
    ['Shop.mailer', 'import type { Mailer }', '@Autowired(() => Mailer) mailer!: Mailer;'],
    ['Parameter 1 of Shop.till()', 'import type { Mailer }', '@Bean() till(mailer: Mailer): object { return {}; }'],
  ])('%s names the import: %s, %s', async (place, imports, members) => {
    const message = await messageOf(build(compiler, imports, members));
    expect(message).toContain(`${place} has the type Mailer, which `);
    expect(message).toContain(`shop.ts:2 imports as a type only: ${imports} from './mailer'.`);
    expect(message).toContain('Remove the word "type" from it.');
    expect(message.includes('Then write @Autowired(Mailer)')).toBe(compiler === 'esbuild' && !members.includes('=>'));
  });

  test('the remedy works', async () => {
    const token = compiler === 'esbuild' ? '@Autowired(Mailer)' : '';
    const root = build(compiler, 'import { Mailer }', `constructor(${token} readonly mailer: Mailer) {}`);
    const { mailer } = (await startBuilt(root)).getBean(require(join(root, 'dist/shop.js')).Shop);
    expect(mailer.constructor.name).toBe('Mailer');
  });

  // esbuild records no types, so there a parameter with a default is never injected.
  if (compiler !== 'esbuild') {
    test('a parameter that keeps its default is warned of, if a bean would have filled it', async () => {
      const members = 'constructor(a: Sender = null, b: Clock = null, c: Mailer = null) {}';
      await startBuilt(build(compiler, 'import type { Clock, Mailer, Sender }', members));
      expect(warnings()).toEqual([
        expect.stringMatching(/^Parameter 3 of Shop's constructor keeps its default.*Mailer.*Remove the word "type"/),
      ]);
    });
  }

  test('as the token of @Autowired, it is named too', async () => {
    const root = build(compiler, 'import type { Mailer }', '@Autowired(Mailer) mailer!: Mailer;');
    expect(await messageOf(root)).toContain('If Mailer is imported with `import type`, remove the word "type"');
  });
});

test('an interface is rightly imported as a type', async () => {
  const message = await messageOf(build('tsc', 'import type { Sender }', 'constructor(sender: Sender) {}'));
  expect(message).toContain('leaves no class at run time: an interface');
});

test('where the sources are not deployed, the .d.ts file tells, or else the metadata', async () => {
  const deployed = (members: string) => {
    const root = build('tsc', 'import type { Mailer }', members);
    rmSync(join(root, 'src'), { recursive: true });
    return messageOf(root);
  };
  expect(await deployed('constructor(private mailer: Mailer) {}')).toContain('shop.d.ts:1 imports as a type only');
  expect(await deployed('@Autowired() private mailer!: Mailer;')).toContain('`import type`, remove the word "type"');
});
