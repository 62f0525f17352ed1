// The few settings that say how the embedded XML is found and read. The rest of the configuration may hold secrets.
import { stringify } from 'yaml';
import type { Property } from '../../container/environment/property-source';
import { readDataFile } from '../../container/environment/read-config-file';
import { foldKey } from '../../support/names';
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
      texts.set(name, `${texts.has(name) ? `${texts.get(name)}---\n` : ''}${stringify(document, { lineWidth: 0 })}`);
    }
  }
  return texts;
}

/** The profiles that have a file or a document of their own. */
export function profilesOf({ files }: ProjectConfig): string[] {
  const profiles = new Set(files.flatMap(({ suffix }) => (suffix ? [suffix.slice(1)] : [])));
  for (const { resource, extension } of files) {
    const conditions = (readDataFile(resource, extension) ?? [])
      .flat()
      .filter(({ name }) => CONDITION.test(foldKey(name)));
    for (const name of conditions.flatMap(({ text }) => text.match(/[^()&|!,\s]+/g) ?? [])) profiles.add(name);
  }
  return [...profiles];
}
