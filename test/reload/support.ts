import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { logged, start } from '../environment/project';

export const xml = (namespace: string, body: string) => `<mapper namespace="${namespace}">\n${body}\n</mapper>`;
export const select = (id: string, sql: string) => `<select id="${id}">${sql}</select>`;

export const TEAS = 'resources/mapper/Teas.xml';
export const CUPS = 'resources/mapper/Cups.xml';
export const teasXml = (sql: string, more = '') => xml('shop.Teas', select('name', sql) + more);
export const cupsXml = (sql: string, more = '') => xml('shop.Cups', select('size', sql) + more);

export const SHOP = {
  'src/main.ts': `import { BootApplication, MapperScan } from 'beanbatis';
    @BootApplication() @MapperScan('./mappers') export class App {}`,
  'src/mappers/all.ts': `
    export abstract class Teas { abstract name(id?: number, kind?: string): Promise<string> }
    export abstract class Cups { abstract size(): Promise<number> }`,
  [TEAS]: teasXml("select 'green'"),
  [CUPS]: cupsXml('select 1'),
  'resources/schema.sql': "create table tea (id integer primary key, name text); insert into tea values (1, 'green');",
  'resources/application.yml': `
    spring.datasource.url: 'sqlite::memory:'
    mybatis: { reload: true, configuration.strict: true }`,
};

/** Does `work`, and gives what the reloader then logs. */
export async function logAfter(work: () => unknown): Promise<string> {
  const before = logged.length;
  await work();
  while (logged.length === before) await sleep(10);
  return logged
    .slice(before)
    .map(({ level, message }) => `${level}: ${message}`)
    .join('\n');
}

export async function startShop(files: object = {}, properties = {}) {
  const { root, load, context } = await start({ ...SHOP, ...files }, { properties });
  const write = (changes: Record<string, string | undefined>) => {
    for (const [name, text] of Object.entries(changes)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      if (text === undefined) rmSync(join(root, name));
      else writeFileSync(join(root, name), text);
    }
  };
  const mappers = load('src/mappers/all.ts');
  return {
    root,
    load,
    context,
    write,
    teas: context.getBean(mappers.Teas),
    cups: context.getBean(mappers.Cups),
    /** Writes files, or deletes those without a text, and gives what is logged about it. */
    save: async (changes: Record<string, string | undefined>) =>
      (await logAfter(() => write(changes))).replaceAll(`${root}/resources/mapper/`, ''),
  };
}
