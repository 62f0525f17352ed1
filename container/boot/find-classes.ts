import { type Class, didYouMean } from '../../support';
import { ownValues } from '../annotations';
import {
  AutoConfiguration,
  type AutoConfigurationOptions,
  BootApplication,
  type BootApplicationOptions,
  isAutoConfiguration,
} from '../decorators/application';
import type { Environment } from '../environment/environment';
import { BeanDefinitionError } from '../errors';
import { log } from '../log';
import { exportedClasses } from '../scan/file-modules';
import type { ModuleSource } from '../scan/module-source';
import type { ConditionEvaluator } from './condition-evaluator';

function placementOf(type: Class): AutoConfigurationOptions {
  return ownValues<AutoConfigurationOptions>(AutoConfiguration, type)[0] ?? {};
}

function autoConfigurationName(type: Class): string {
  return placementOf(type).name ?? type.name;
}

/** A name may have a Java package before it, as it has in the application.yml of a Spring Boot project. */
function refersTo(reference: Class | string, type: Class): boolean {
  return typeof reference === 'string'
    ? reference.split('.').at(-1) === autoConfigurationName(type)
    : reference === type;
}

function mustPrecede(first: Class, second: Class): boolean {
  const { before = [] } = placementOf(first);
  const { after = [] } = placementOf(second);
  return before.some((each) => refersTo(each, second)) || after.some((each) => refersTo(each, first));
}

/** Keeps the given order wherever `before` and `after` allow it. */
function orderAutoConfigurations(types: readonly Class[]): Class[] {
  const ordered = new Set<Class>();
  const visit = (type: Class, path: readonly Class[]): void => {
    if (ordered.has(type)) return;
    if (path.includes(type)) {
      const cycle = [...path.slice(path.indexOf(type)), type].map(autoConfigurationName).join(' after ');
      throw new BeanDefinitionError(
        `Auto-configurations cannot be ordered: ${cycle}. Remove one \`before\` or \`after\`.`,
      );
    }
    for (const other of types) if (mustPrecede(other, type)) visit(other, [...path, type]);
    ordered.add(type);
  };
  for (const type of types) visit(type, []);
  return [...ordered];
}

/** The class that an application starts from. */
export interface Application {
  readonly type: Class;
  readonly file: string;
  readonly folder: string;
}

function optionsOf(type: Class): BootApplicationOptions {
  return ownValues<BootApplicationOptions>(BootApplication, type)[0] ?? {};
}

/** Every class that the application's scan finds, whether or not it is a component. */
export async function scanApplication(application: Application, modules: ModuleSource): Promise<Class[]> {
  const { scan } = optionsOf(application.type);
  const locations = [scan ?? '.'].flat();
  const files = locations.flatMap((location) => {
    const found = modules.list(location, application.folder);
    if (found.length > 0 || scan === undefined || modules.isBundle) return found;
    throw new BeanDefinitionError(
      `${application.type.name} is to scan '${location}', but no module is there. It is relative to ${application.folder}.`,
    );
  });
  const classes = await modules.classesIn([...new Set(files)]);
  const neighbours = locations.length > 0 ? modules.classesBeside(application.file) : [];
  return [...new Set([...classes, ...neighbours])].filter((type) => ownValues(BootApplication, type).length === 0);
}

export async function loadStarters(modules: ModuleSource): Promise<Class[]> {
  const classes: Class[] = [];
  for (const file of modules.starters()) {
    const found = exportedClasses(await modules.load(file)).filter(isAutoConfiguration);
    if (found.length === 0) {
      throw new BeanDefinitionError(
        `${file}  Its package lists this file under beanbatis.autoConfigurations, but it exports no @AutoConfiguration ` +
          'class. If it does, the package has its own copy of beanbatis, and should take it as a peer dependency.',
      );
    }
    classes.push(...found);
  }
  return classes;
}

/** The auto-configurations that are not excluded, in the order in which they apply. */
export function chooseAutoConfigurations(
  { type: application }: Application,
  candidates: readonly Class[],
  environment: Environment,
  conditions: ConditionEvaluator,
): Class[] {
  const configured = environment.getProperty('spring.autoconfigure.exclude')?.split(',') ?? [];
  const exclusions = [
    ...(optionsOf(application).exclude ?? []),
    ...configured.map((name) => name.trim()).filter(Boolean),
  ];
  const types = [...new Set(candidates)];
  for (const exclusion of exclusions) {
    if (types.some((type) => refersTo(exclusion, type))) continue;
    const name = typeof exclusion === 'string' ? exclusion : exclusion.name;
    log.log(
      'warn',
      `There is no auto-configuration ${name} to exclude.${didYouMean(name, types.map(autoConfigurationName))}`,
    );
  }
  return orderAutoConfigurations(types).filter((type) => {
    if (!exclusions.some((exclusion) => refersTo(exclusion, type))) return true;
    conditions.record(
      { owner: type, type, source: autoConfigurationName(type) },
      { matches: false, reason: 'it is excluded' },
    );
    return false;
  });
}
