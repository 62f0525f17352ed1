import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProject, repository } from '../boot/project';
import { beanbatis, node } from '../manifest/command';

export { xml } from '../check/project';

/** Runs `generate` on a project's `mapper` folder, which must succeed. `code` is all that it wrote. */
export function generate(files: Record<string, string>, ...args: string[]) {
  const folder = createProject(files);
  const operands = args.includes('--tables') ? [] : ['mapper'];
  const { stdout, stderr, status } = beanbatis(folder, 'generate', ...operands, '--out', 'src/mappers', ...args);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  const read = (name: string) => readFileSync(join(folder, 'src/mappers', name), 'utf8');
  const names = readdirSync(join(folder, 'src/mappers'), { recursive: true, encoding: 'utf8' });
  return {
    folder,
    stdout,
    read,
    code: names
      .filter((name) => name.endsWith('.ts'))
      .map(read)
      .join('\n'),
  };
}

const compilerOptions = {
  strict: true,
  noUnusedLocals: true,
  module: 'node20',
  target: 'es2023',
  experimentalDecorators: true,
  declaration: true,
  skipLibCheck: true,
  rootDir: 'src',
  outDir: 'dist',
  types: ['node'],
  typeRoots: [join(repository, 'node_modules/@types')],
};

/**
 * Checks the project, compiles it under `strict`, and boots it. `body` has `context`, and what it returns is given
 * back through JSON.
 */
export function checkCompileAndRun(folder: string, url: string, imports: string, body: string): unknown {
  const main = `import { BootApplication, MapperScan, runApplication, type ApplicationContext } from 'beanbatis';
    ${imports}
    @BootApplication() @MapperScan('./mappers') class App {}
    async function work(context: ApplicationContext): Promise<unknown> { ${body} }
    void runApplication(App).then((context) => work(context).then((result) => console.log(JSON.stringify(result))).finally(() => context.close()));`;
  writeFileSync(join(folder, 'src/main.ts'), main);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));
  expect(beanbatis(folder, 'check', '--database', url).stdout).toMatch(/: (no problems|0 errors, .*)\.\n$/);
  expect(node(folder, [require.resolve('typescript/bin/tsc')]).stdout).toBe('');
  const { stdout, stderr } = node(folder, ['dist/main.js'], { SPRING_DATASOURCE_URL: url, LOGGING_LEVEL_ROOT: 'warn' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}
