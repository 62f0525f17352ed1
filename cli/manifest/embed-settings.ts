// The few settings that say how the embedded XML is found and read. The rest of the configuration may hold secrets.
import { stringify } from 'yaml';
import type { Property } from '../../container/environment/property-source';
import { readDataFile } from '../../container/environment/read-config-file';
import { foldKey } from '../../support';
import type { ProjectConfig } from '../project/project-config';

const CONDITION = /^spring\.(config\.activate\.onprofile|profiles(\W\d+\W?)?$)/;
const KEPT = /^(mybatis\.|spring\.profiles\b|spring\.sql\.init\.((schema|data)locations|platform|separator|encoding))/;
const VARIABLES = /^mybatis\.configuration(properties|\.variables)\b/;

function keptOf(document: readonly Property[]): Record<string, string>[] {
  const named = (pattern: RegExp, { name }: Property): boolean => pattern.test(foldKey(name));
  const kept = document.filter((each) => named(CONDITION, each) || (named(KEPT, each) && !named(VARIABLES, each)));
  if (kept.every((each) => named(CONDITION, each))) return [];
  return [Object.fromEntries(kept.map(({ name, text }) => [name, text]))];
}

/** A config file for each profile that sets any, with placeholders left as they are. A deployed file overrides them. */
export function embeddedSettings({ files }: ProjectConfig): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { resource, extension, suffix } of files.toReversed()) {
    const name = `application${suffix}.yml`;
    for (const document of (readDataFile(resource, extension) ?? []).flatMap(keptOf)) {
      const before = texts.has(name) ? `${texts.get(name)}---\n` : '';
      texts.set(name, before + stringify(document, { lineWidth: 0 }));
    }
  }
  return texts;
}

/** The profiles that have a file or a document of their own. */
export function profilesOf({ files }: ProjectConfig): string[] {
  const ofFiles = files.flatMap(({ suffix }) => (suffix ? [suffix.slice(1)] : []));
  const ofDocuments = files
    .flatMap(({ resource, extension }) => readDataFile(resource, extension)?.flat() ?? [])
    .filter(({ name }) => CONDITION.test(foldKey(name)))
    .flatMap(({ text }) => text.match(/[^()&|!,\s]+/g) ?? []);
  return [...new Set([...ofFiles, ...ofDocuments])];
}
