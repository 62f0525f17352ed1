import { dirname } from 'node:path';
import { BEAN_DECORATORS, callsOneOf } from '../../container/scan/declares-beans';
import type { ModuleSource } from '../../container/scan/module-source';
import { readTokens } from '../../container/scan/read-tokens';
import type { ClassSource } from '../../declarations/read-mapper';
import { readSource } from '../../declarations/syntax/open-module';
import { isStaticObject } from '../../declarations/syntax/static-value';
import { scannedMappersOf } from '../../mapper/discovery/static-mappers';
import type { Problem } from '../../support';
import { classOf, type ClassUse, classUsesIn, optionOf, targetsOf } from './decorator-uses';

export interface MapperScanUse extends ClassUse {
  /** The modules of its folders and globs. */
  readonly files: readonly string[];
  readonly mappers: readonly ClassSource[];
}

/** Follows the scans of an application, and keeps what it cannot follow. */
export class Scans {
  readonly problems: Problem[] = [];
  readonly unread: Problem[] = [];
  readonly #modules: Pick<ModuleSource, 'list'>;

  constructor(modules: Pick<ModuleSource, 'list'>) {
    this.#modules = modules;
  }

  applicationScan(application: ClassUse): string[] {
    const scan = optionOf(application.arguments[0], 'scan') ?? '.';
    return this.#filesAt(targetsOf(scan, application, this.unread).locations, application);
  }

  mapperScan(use: ClassUse): MapperScanUse {
    const [first] = use.arguments;
    const given = isStaticObject(first) ? [first.basePackages, first.classes] : use.arguments;
    const before = this.unread.length;
    const { locations, classes } = targetsOf(given, use, this.unread);
    const isBare = locations.length + classes.length === 0 && this.unread.length === before;
    const files = this.#filesAt(isBare ? ['.'] : locations, use);
    return { ...use, files, mappers: [...files.flatMap(scannedMappersOf), ...classes] };
  }

  #filesAt(locations: readonly string[], { name, file, origin }: ClassUse): string[] {
    const files = locations.flatMap((location) => {
      const found = this.#modules.list(location, dirname(file));
      const message = `@${name} names '${location}', but no module is there. Give a folder or a glob, relative to this file.`;
      if (found.length === 0) this.problems.push({ ...origin, message });
      return found;
    });
    return [...new Set(files)];
  }
}

/** The files of the classes that these files import with `@Import`, and so on from those. */
export function importedFrom(start: readonly string[]): string[] {
  const files = new Set(start);
  for (const file of files) {
    const given = classUsesIn([file], 'Import').flatMap((use) => use.arguments);
    const classes = given.flatMap((value) => classOf(value) ?? []);
    for (const { entity } of classes) files.add(entity.scope.source.file);
  }
  return [...files].slice(new Set(start).size);
}

/** The capitalised functions of a file that may be decorators made from ours, such as `UseCase`. */
function wrappersIn(text: string): string[] {
  const { tokens } = readTokens(text);
  return tokens.filter((token, at) => {
    if (!/^[A-Z]\w*$/.test(token)) return false;
    return tokens[at - 1] === 'function' || /^= (\(|<|function |\w+ =>)/.test(tokens.slice(at + 1, at + 4).join(' '));
  });
}

/** Those of the scanned files that the scan loads. */
export function beanFilesAmong(files: readonly string[]): string[] {
  const found = new Set<string>();
  for (let decorators = BEAN_DECORATORS; decorators.length > 0;) {
    const declaresBeans = callsOneOf(decorators);
    const added = files.filter((file) => !found.has(file) && declaresBeans(readSource(file), file));
    for (const file of added) found.add(file);
    decorators = added.flatMap((file) => wrappersIn(readSource(file)));
  }
  return [...found];
}
