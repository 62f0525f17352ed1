// Reads the decorators and arguments that say where an application and its parts are.
import { resolve } from 'node:path';
import type { Location } from '../../autoconfig/locations';
import { asClass, type ClassSource } from '../../declarations/read-mapper';
import { type CallUse, classesOf, decoratorsOf, type DecoratorUse } from '../../declarations/static-decorators';
import { openModule, readSource } from '../../declarations/syntax/open-module';
import { isStaticList, isStaticObject, NotStatic, type StaticValue } from '../../declarations/syntax/static-value';
import { ConfigurationError, isFile, located, type Problem } from '../../support';

/** Paths and classes, which several decorators take side by side. */
interface Targets {
  readonly locations: string[];
  readonly classes: ClassSource[];
}

export function itemsOf(value: StaticValue): readonly StaticValue[] {
  if (isStaticList(value)) return value.flatMap(itemsOf);
  return value === undefined ? [] : [value];
}

export function classOf(value: StaticValue): ClassSource | undefined {
  return value instanceof NotStatic ? asClass(value.entity) : undefined;
}

/** An option of an options object. Of an object that is not constant, that object stands for the option. */
export function optionOf(options: StaticValue, name: string): StaticValue {
  return isStaticObject(options) ? options[name] : options;
}

/** Sorts values into paths and classes. Anything else is added to `unread`. */
export function targetsOf(values: StaticValue, use: CallUse, unread: Problem[]): Targets {
  const targets: Targets = { locations: [], classes: [] };
  for (const value of new Set(itemsOf(values))) {
    const source = classOf(value);
    if (typeof value === 'string') targets.locations.push(value);
    else if (source) targets.classes.push(source);
    else {
      const text = value instanceof NotStatic ? value.text : 'an argument';
      const message = `${use.name} is given ${text}, whose value is known only at run time. Write a constant.`;
      unread.push({ ...use.origin, message });
    }
  }
  return targets;
}

/** The paths in one option of a `new SqlSessionFactoryBean(…)`. */
export function locationsOf(call: CallUse, option: string, unread: Problem[]): Location[] {
  const { locations } = targetsOf(optionOf(call.arguments[0], option), call, unread);
  return locations.map((text) => ({ text, place: located(call.origin, option) }));
}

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
