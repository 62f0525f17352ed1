import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createProject } from '../boot/project';
import { beanbatis } from '../manifest/command';

export const MAIN = `import { BootApplication, MapperScan } from 'beanbatis';
throw new Error('The application must not run.');
@BootApplication()
@MapperScan('./mappers')
export class App {}`;

export const xml = (namespace: string, body: string) => `<mapper namespace="${namespace}">\n${body}\n</mapper>`;

/** An application with one mapper, `OrderMapper`. `before` stands above the class. */
export function application(statements: string, members: string, before = '') {
  return {
    'src/main.ts': MAIN,
    'src/mappers/order-mapper.ts': `${before}\nexport abstract class OrderMapper {\n${members}\n}`,
    'resources/mapper/OrderMapper.xml': xml('com.shop.OrderMapper', statements),
  };
}

export interface Found {
  severity: string;
  rule: string;
  /** The text of the line that it points at. */
  at: string | undefined;
  message: string;
}

export function findingsIn(folder: string, ...args: string[]): Found[] {
  const { stdout, stderr } = beanbatis(folder, 'check', '--json', ...args);
  expect(stderr).toBe('');
  return JSON.parse(stdout).findings.map(({ file, line, ...finding }) => ({
    ...finding,
    at: line === null ? undefined : readFileSync(resolve(folder, file), 'utf8').split('\n')[line - 1],
  }));
}

export const check = (files: Record<string, string>, ...args: string[]) => findingsIn(createProject(files), ...args);

/** A finding of a rule on the line that has `at`, whose message has `says`. */
export const finding = (rule: string, at: string, says: string) =>
  expect.objectContaining({ rule, at: expect.stringContaining(at), message: expect.stringContaining(says) });
