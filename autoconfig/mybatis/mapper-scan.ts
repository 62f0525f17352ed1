import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { checkOptions } from '../../container/decorators/bean';
import { BeanDefinitionError } from '../../container/errors';
import { prepareMappers, scanMappers } from '../../mapper/discovery/scan-mappers';
import type { Class } from '../../support';
import { log } from '../log';
import { registerMappers } from './mapper-beans';
import { readLazyInitialization } from './mybatis-properties';

/** The options of `@MapperScan`. */
export interface MapperScanOptions {
  /** Folders, files or globs, relative to the file that has the decorator. With no `classes` the default is its folder. */
  readonly basePackages?: string | readonly string[];
  readonly classes?: readonly Class[];
  /** The name of the `SqlSessionFactory` bean that these mappers use. */
  readonly sqlSessionFactoryRef?: string;
  /** The name of the `SqlSessionTemplate` bean that these mappers use, such as one for BATCH. */
  readonly sqlSessionTemplateRef?: string;
  /** Makes each mapper only when it is needed. The default is `mybatis.lazy-initialization`. */
  readonly lazyInitialization?: boolean;
}

const OPTIONS = ['basePackages', 'classes', 'sqlSessionFactoryRef', 'sqlSessionTemplateRef', 'lazyInitialization'];

function optionsOf(args: readonly unknown[]): MapperScanOptions {
  const [first] = args;
  if (args.length === 1 && typeof first === 'object' && first !== null && !Array.isArray(first)) return first;
  const targets = args.flat();
  return {
    basePackages: targets.filter((target) => typeof target === 'string'),
    classes: targets.filter((target) => typeof target !== 'string') as Class[],
  };
}

async function scan(options: MapperScanOptions, context: RegistrarContext): Promise<void> {
  const { registry, environment, modules, folder } = context;
  const source = `@MapperScan on ${context.type.name}`;
  const { classes = [], sqlSessionFactoryRef, sqlSessionTemplateRef } = options;
  const named = [options.basePackages ?? []].flat();
  const locations = named.length + classes.length > 0 ? named : ['.'];

  const files = locations.flatMap((location) => {
    const found = modules.list(location, folder);
    if (found.length > 0 || modules.isBundle) return found;
    throw new BeanDefinitionError(
      `${source} names '${location}', but no module is there. Give a folder or a glob, relative to ${folder}.`,
    );
  });
  const scanned = await scanMappers([...new Set(files)], modules.load);
  if (locations.length > 0 && scanned.length === 0) {
    log.log('warn', `${source} found no exported abstract class in ${locations.join(', ')}.`);
  }
  await prepareMappers(classes, modules.load, context.file);

  const lazy = options.lazyInitialization ?? readLazyInitialization(environment.settings);
  const types = new Set([...scanned, ...classes]);
  registerMappers(registry, { types, source, sqlSessionFactoryRef, sqlSessionTemplateRef, lazy });
}

/** Makes a bean of each mapper: these classes, and the exported abstract classes in these folders, files or globs. */
export function MapperScan(...targets: (string | Class)[]): (type: Class) => void;
/** The same, with options. A class can carry several scans. */
export function MapperScan(options: MapperScanOptions): (type: Class) => void;
export function MapperScan(...args: unknown[]): (type: Class) => void {
  const options = optionsOf(args);
  checkOptions('@MapperScan', options, OPTIONS);
  if (options.sqlSessionFactoryRef !== undefined && options.sqlSessionTemplateRef !== undefined) {
    throw new BeanDefinitionError('@MapperScan takes sqlSessionFactoryRef or sqlSessionTemplateRef, not both.');
  }
  return registrar((context) => scan(options, context), MapperScan);
}
