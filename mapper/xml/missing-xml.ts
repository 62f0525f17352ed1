import { readFileSync } from 'node:fs';
import {
  type Classpath,
  describeSearch,
  describeStray,
  displayPath,
  filesInProject,
  parseLocation,
  simpleName,
  wouldMatch,
} from '../../support';
import type { XmlSearch } from './xml-search';

const NAMESPACE = /<mapper\s[^>]*?\bnamespace\s*=\s*["']\s*([^"'\s]+)/;

/** A file that is not loaded may be anything, so it is only skimmed. One that cannot be read is no candidate. */
function namespaceIn(path: string): string | undefined {
  try {
    return NAMESPACE.exec(readFileSync(path, 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

/** Says where the XML of a namespace was looked for, and where it is if the project has it elsewhere. */
export class MissingXml {
  readonly #searches: readonly XmlSearch[];
  readonly #locations: readonly string[];
  #unloaded: { readonly path: string; readonly namespace: string | undefined }[] | undefined;

  constructor(searches: readonly XmlSearch[]) {
    this.#searches = searches;
    this.#locations = searches.flatMap(({ locations }) => locations);
  }

  /** Sentences that each begin with a space. There are none for a configuration that was given its XML by hand. */
  explain(namespace: string): string {
    const classpath = this.#searches[0]?.classpath;
    if (!classpath) return '';
    return this.#describeSearches(classpath) + (this.#describeFile(classpath, namespace) ?? this.#describeNone());
  }

  #describeSearches(classpath: Classpath): string {
    if (this.#locations.length === 0) return ' No location of mapper XML is set.';
    const onClasspath = this.#locations.find((location) => parseLocation(location).onClasspath);
    const onDisk = this.#locations.filter((location) => !parseLocation(location).onClasspath);
    const places = [...(onClasspath ? [onClasspath] : []), ...onDisk].map((each) => describeSearch(classpath, each));
    return ` Mapper XML is read from ${this.#locations.join(', ')}. ${places.join(' ')}`;
  }

  #describeNone(): string {
    if (this.#searches.some(({ found }) => found.length > 0)) return '';
    return ' No file is there. If the statement is in XML, deploy that file with the build.';
  }

  #describeFile(classpath: Classpath, namespace: string): string | undefined {
    const loaded = new Set(this.#searches.flatMap(({ found }) => found.map(({ path }) => path)));
    this.#unloaded ??= filesInProject(classpath, '.xml')
      .filter((path) => !loaded.has(path))
      .map((path) => ({ path, namespace: namespaceIn(path) }));
    const fits = (name = ''): boolean => name === namespace || simpleName(name) === namespace;
    const path = this.#unloaded.find((file) => fits(file.namespace))?.path;
    if (path === undefined) return undefined;
    if (this.#locations.some((location) => wouldMatch(location, path))) return ` ${describeStray(classpath, path)}`;
    const remedy = 'Move it, or add it to mybatis.mapper-locations.';
    return ` ${displayPath(path)} has that namespace, but no location of mapper XML matches it. ${remedy}`;
  }
}
