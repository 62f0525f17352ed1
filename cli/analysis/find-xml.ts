import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { distinctResources, readResource, type Resource } from '../../support';

/** Build output has copies, which may be out of date. */
const SKIPPED = [
  '**/node_modules',
  '**/target/classes',
  '**/target/test-classes',
  'dist',
  'build',
  'out',
  'test',
  'tests',
];

/** The name of a document's root element, in any encoding that keeps ASCII's codes. The rest may be malformed. */
function rootOf({ bytes }: Resource): string | undefined {
  const text = Buffer.from(bytes).toString('latin1').replaceAll('\0', '');
  return /<([a-z][\w:-]*)/i.exec(text.replace(/<!--[^]*?-->/g, ''))?.[1];
}

/** The XML files below a folder that have this root element. */
export function findXml(folder: string, root: 'mapper' | 'configuration'): Resource[] {
  const names = globSync('**/*.xml', { cwd: folder, ignore: SKIPPED, caseSensitiveMatch: false }).sort();
  const resources = names.flatMap((name) => readResource(join(folder, name)) ?? []);
  return distinctResources(resources.filter((resource) => rootOf(resource) === root));
}
