import { isStaticObject, NotStatic, type StaticValue } from '../../declarations/syntax/static-value';
import type { MybatisOptions } from '../../mapper/configuration';
import { SETTINGS } from '../../mapper/settings';
import { unfilled } from '../analysis/environment';
import type { SourceCode } from '../project/source-code';
import type { StandIns } from './stand-ins';

/** The settings, variables and aliases that are given in code, not in a config file. */
export interface CodeOptions {
  readonly options: MybatisOptions;
  /** The code may set variables whose names it does not show. */
  readonly hidesVariables: boolean;
}

const KEYS = [...Object.keys(SETTINGS), 'databaseId', 'typeAliases'];

/** Reads objects that are, or may be, `MybatisOptions`. */
export function readCodeOptions(objects: readonly StaticValue[], standIns: StandIns): CodeOptions {
  const known = objects.filter(isStaticObject);
  const entries = known.flatMap((object) => Object.entries(standIns.valueOf(object) as object));
  const given = known.map((object) => object.variables ?? object.properties);
  const variables = given
    .filter(isStaticObject)
    .flatMap((object) => Object.entries(object))
    .map(([name, value]) => [name, typeof value === 'object' ? unfilled(name) : String(value)] as const);
  return {
    options: {
      ...Object.fromEntries(entries.filter(([key]) => KEYS.includes(key))),
      variables: Object.fromEntries(variables),
    },
    hidesVariables: [...objects, ...given].some((value) => value instanceof NotStatic),
  };
}

/** The arguments with which code makes or changes a configuration by hand. */
export function optionObjectsIn(code: SourceCode): StaticValue[] {
  const isOurs = (name: string): boolean =>
    name === 'build'
      ? code.uses('SqlSessionFactoryBuilder')
      : code.uses('MybatisConfiguration') || code.uses('ConfigurationCustomizer');
  const names = ['MybatisConfiguration', 'configure', 'build'].filter(isOurs);
  return code.calls(...names).map((call) => call.arguments[call.name === 'build' ? 1 : 0]);
}
