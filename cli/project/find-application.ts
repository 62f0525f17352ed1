import { resolve } from 'node:path';
import type { ClassSource } from '../../declarations/read-mapper';
import { classesOf, type DecoratorUse, decoratorsOf } from '../../declarations/static-decorators';
import { isFile } from '../../declarations/syntax/module-files';
import { openModule, readSource } from '../../declarations/syntax/open-module';
import { ConfigurationError } from '../../support/errors';

/** A use of one of our decorators on a class. */
export interface ClassUse extends DecoratorUse {
  readonly source: ClassSource;
  readonly file: string;
}

/** The uses of a class decorator in these files. Only a file that mentions it is parsed. */
export function classUsesIn(files: readonly string[], decorator: string): ClassUse[] {
  const mention = new RegExp(`\\b${decorator}\\b`);
  return files
    .filter((file) => mention.test(readSource(file)))
    .flatMap((file) => classesOf(openModule(file)))
    .flatMap((source) =>
      decoratorsOf(source)
        .filter(({ name, member }) => name === decorator && member === undefined)
        .map((use) => ({ ...use, source, file: source.entity.scope.source.file })),
    );
}

/** The one `@BootApplication` class of these files, if they have any. */
export function findApplication(files: readonly string[]): ClassUse | undefined {
  const found = classUsesIn(files, 'BootApplication');
  if (found.length < 2) return found[0];
  const places = found.map(({ source, origin }) => `\n  ${origin.file}:${origin.line}  ${source.entity.name}`);
  throw new ConfigurationError(
    `There are ${found.length} applications here. Name the file of one with --app.${places.join('')}`,
  );
}

/** The application in the file that `--app` names. */
export function namedApplication(path: string): ClassUse {
  const file = resolve(path);
  if (!isFile(file)) throw new ConfigurationError(`--app names ${path}, which is not a file.`);
  const application = findApplication([file]);
  if (application) return application;
  throw new ConfigurationError(`${file}  No class at the top level of this file is marked @BootApplication().`);
}
