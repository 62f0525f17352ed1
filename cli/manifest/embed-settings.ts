// The few settings that say how the embedded files are found and read. The rest of the configuration may hold secrets.
import { stringify } from 'yaml';
import type { Property } from '../../container/environment/property-source';
import { readDataFile } from '../../container/environment/read-config-file';
import { foldKey } from '../../support';
import type { ProjectConfig } from '../project/project-config';

const ON_PLATFORM = /^spring\.config\.activate\.oncloudplatform$/;
const ON_PROFILE = /^spring\.(config\.activate\.onprofile|profiles(\W\d+\W?)?$)/;
const CONDITION = new RegExp(`${ON_PROFILE.source}|${ON_PLATFORM.source}`);
const KEPT =
  /^(mybatis(plus)?\.(?!globalconfig)|spring\.main\.cloudplatform|spring\.profiles\b|spring\.sql\.init\.((schema|data)locations|platform|separator|encoding))/;
/** All but the login and the values for SQL. Half of these would migrate in another way than the whole. */
const MIGRATIONS = /^spring\.flyway\.(?!url|user|password|jdbcproperties|initsqls|placeholders\b|licensekey)/;
const VARIABLES = /^mybatis(plus)?\.configuration(properties|\.variables)\b/;

function keptOf(document: readonly Property[]): Record<string, string>[] {
  const named = (pattern: RegExp, { name }: Property): boolean => pattern.test(foldKey(name));
  const isKept = (each: Property): boolean => named(MIGRATIONS, each) || (named(KEPT, each) && !named(VARIABLES, each));
  const kept = document.filter((each) => named(CONDITION, each) || isKept(each));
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

function valuesOf(files: ProjectConfig['files'], key: RegExp): string[] {
  return files
    .flatMap(({ resource, extension }) => readDataFile(resource, extension)?.flat() ?? [])
    .filter(({ name }) => key.test(foldKey(name)))
    .map(({ text }) => text);
}

/** The cloud platforms that have a document of their own. */
export function platformsOf({ files }: ProjectConfig): string[] {
  return [...new Set(valuesOf(files, ON_PLATFORM))];
}

/** The profiles that have a file or a document of their own. */
export function profilesOf({ files }: ProjectConfig): string[] {
  const ofFiles = files.flatMap(({ suffix }) => (suffix ? [suffix.slice(1)] : []));
  const ofDocuments = valuesOf(files, ON_PROFILE).flatMap((text) => text.match(/[^()&|!,\s]+/g) ?? []);
  return [...new Set([...ofFiles, ...ofDocuments])];
}
