import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { configureLogging, Environment, type LogRecord, runApplication } from 'beanbatis';

type Files = Record<string, string | Uint8Array | undefined>;
type Options = Parameters<typeof runApplication>[1];

const MAIN = `
  import { BootApplication } from 'beanbatis';
  @BootApplication()
  export class App {}
`;

const cleanUps: (() => unknown)[] = [];

/** What was logged during the current test. */
export const logged: LogRecord[] = [];

export function warnings(): string[] {
  return logged.filter(({ level }) => level === 'warn').map(({ message }) => message);
}

beforeEach(() => {
  logged.length = 0;
  configureLogging({ levels: {}, write: (record) => logged.push(record) });
});

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Writes a project into a new folder. It gets a package.json and a src/main.ts, unless `files` says otherwise. */
export function project(files: Files): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'beanbatis project (1) ')));
  cleanUps.push(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries({ 'package.json': '{"name":"app"}', 'src/main.ts': MAIN, ...files })) {
    if (content === undefined) continue;
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

export async function run(application: Parameters<typeof runApplication>[0], options?: Options) {
  const context = await runApplication(application, { args: [], ...options });
  cleanUps.push(() => context.close());
  return context;
}

/** Starts a project. `load` gives the exports of one of its files. */
export async function start(files: Files, options?: Options) {
  const root = project(files);
  const load = (name: string) => require(join(root, name));
  return { root, load, context: await run(load('src/main.ts').App, options) };
}

export async function environmentOf(files: Files, options?: Options): Promise<Environment> {
  return (await start(files, options)).context.getBean(Environment);
}

/** Sets environment variables for the current test. */
export function setVariables(variables: Record<string, string>): void {
  Object.assign(process.env, variables);
  cleanUps.push(() => Object.keys(variables).forEach((name) => delete process.env[name]));
}

export function changeDirectory(folder: string): void {
  const previous = process.cwd();
  process.chdir(folder);
  cleanUps.push(() => process.chdir(previous));
}

/** The error with which `work` rejects. */
export async function failureOf(work: Promise<unknown>): Promise<Error> {
  return work.then(
    () => Promise.reject(new Error('Expected a failure.')),
    (error) => error,
  );
}
