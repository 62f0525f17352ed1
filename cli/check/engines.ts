// Builds a project's MybatisConfigurations by the steps that start-up takes, with stand-ins for its classes.
import { buildConfiguration } from '../../autoconfig/mybatis/build-configuration';
import type { Environment } from '../../container/environment/environment';
import type { Dialect } from '../../database/dialect';
import type { ClassSource } from '../../declarations/read-mapper';
import { loadClasses, signatureTypes } from '../../declarations/result-classes';
import { decoratorsOf } from '../../declarations/static-decorators';
import { isStaticObject } from '../../declarations/syntax/static-value';
import type { MybatisConfiguration } from '../../mapper/configuration';
import { isTypeHandlerClass, type TypeHandler } from '../../mapper/types/type-handler';
import type { TypeHandlerOptions } from '../../mapper/types/type-handler-registry';
import { type Class, distinctResources, readResource, simpleName } from '../../support';
import { STAND_IN_HANDLER, standInForCode } from '../analysis/code-needs';
import type { Database } from '../analysis/database';
import { findXml } from '../analysis/find-xml';
import { classOf, itemsOf } from '../project/decorator-uses';
import type { Project } from '../project/find-project';
import type { SourceCode } from '../project/source-code';
import { factoriesOf, type Factory, optionObjectsIn, readCodeOptions } from './factories';
import type { Findings } from './findings';
import type { StandIns } from './stand-ins';

export interface Workspace {
  readonly project: Project;
  readonly environment: Environment;
  readonly code: SourceCode;
  readonly standIns: StandIns;
  readonly databases: readonly Database[];
  readonly findings: Findings;
}

export interface Engine {
  readonly configuration: MybatisConfiguration;
  /** The code may set variables whose names it does not show. */
  readonly hidesVariables: boolean;
}

/** The classes that are type handlers and are beans, or that the code uses in some other way. */
function typeHandlersOf({ code, standIns }: Workspace): TypeHandler[] {
  const isRegistered = (source: ClassSource): boolean =>
    code.uses(source.entity.name) || decoratorsOf(source).some(({ name }) => name !== 'MappedTypes');
  return code
    .classes('toDatabase', 'Handler')
    .filter((source) => !source.node.abstract && isTypeHandlerClass(standIns.classFor(source)) && isRegistered(source))
    .map((source) => new (standIns.classFor(source) as new () => TypeHandler)());
}

async function build(workspace: Workspace, factory: Factory, dialect: Dialect['name']): Promise<Engine> {
  const { project, environment, code, standIns } = workspace;
  const { options, hidesVariables } = readCodeOptions([factory.options, ...optionObjectsIn(code)], standIns);
  const files = { ...project, classpath: environment.classpath, modules: { ...project.modules, load: standIns.load } };
  const named = factory.properties.configLocation ? code.classes('class ') : [];
  const variables = { ...factory.properties.options.variables, ...options.variables };
  const rules = { ...factory.properties.options.rules, ...options.rules };
  const properties = {
    ...factory.properties,
    options: { ...factory.properties.options, ...options, variables, rules },
  };
  const configuration = await buildConfiguration(files, properties, {
    dialect,
    classes: Object.fromEntries(named.map((source) => [source.entity.name, standIns.classFor(source)])),
    typeHandlers: typeHandlersOf(workspace),
  });
  for (const { arguments: args } of code.calls('addTypeHandler')) {
    const given = standIns.valueOf(args[1]) as TypeHandlerOptions | undefined;
    if (given) configuration.addTypeHandler(STAND_IN_HANDLER, given);
  }
  if (factory.takesAllXml) addAllXml(configuration, project.root);
  return { configuration, hidesVariables: hidesVariables || project.config.unread.length > 0 };
}

function addAllXml(configuration: MybatisConfiguration, root: string): void {
  const { xml, unreadable } = configuration.sources;
  const loaded = [...xml.map(({ origin }) => origin), ...unreadable].flatMap(({ file }) => readResource(file) ?? []);
  const added = distinctResources([...loaded, ...findXml(root, 'mapper')]).filter((each) => !loaded.includes(each));
  for (const { file, bytes } of added) configuration.addMapperXml(bytes, file);
}

function hasNamespaceFor({ configuration }: Engine, name: string, namespace?: string): boolean {
  return configuration.sources.xml.some((xml) =>
    namespace ? xml.namespace === namespace : simpleName(xml.namespace) === name,
  );
}

/** Mappers that go to one factory together: those of a scan, and each other one alone. */
function mapperGroups({ project, code }: Workspace, engines: readonly Engine[]): (readonly ClassSource[])[] {
  const listed = optionObjectsIn(code).flatMap((options) => (isStaticObject(options) ? itemsOf(options.mappers) : []));
  // Without a scan, code can add a mapper in any way at all. A class that is named like a namespace is one.
  const candidates = project.mapperScans.length > 0 ? [] : code.classes('abstract class');
  const namesakes = candidates.filter(
    ({ node, entity }) =>
      node.abstract && !node.typeParameters && engines.some((each) => hasNamespaceFor(each, entity.name)),
  );
  const others = [
    ...project.mappers.map(({ source }) => source),
    ...listed.flatMap((value) => classOf(value) ?? []),
    ...(project.application && project.unread.length === 0 && project.mappers.length > 0 ? [] : namesakes),
  ];
  return [...project.mapperScans.map(({ mappers }) => mappers), ...others.map((source) => [source])];
}

/** Gives each group of mappers to the factory that has the most of their XML. */
function addMappers(workspace: Workspace, engines: readonly Engine[]): void {
  const { standIns } = workspace;
  for (const group of mapperGroups(workspace, engines)) {
    const isNew = (type: Class): boolean => !engines.some(({ configuration }) => configuration.hasMapper(type));
    const types = group
      .map((source) => standIns.classFor(source))
      .filter((type) => isNew(type) && standIns.mapperOf(type).certain);
    const declarations = types.map((type) => standIns.mapperOf(type).declaration);
    const score = (engine: Engine): number =>
      declarations.filter(({ name, namespace }) => hasNamespaceFor(engine, name, namespace)).length;
    const [best] = engines.toSorted((a, b) => score(b) - score(a));
    for (const type of types) best!.configuration.addMapper(type);
  }
}

export async function buildEngines(workspace: Workspace, dialect: Dialect['name']): Promise<Engine[]> {
  const { project, environment, code, standIns } = workspace;
  const engines: Engine[] = [];
  for (const factory of factoriesOf(project, environment, code)) engines.push(await build(workspace, factory, dialect));
  addMappers(workspace, engines);
  for (const { configuration } of engines) {
    const { mappers } = configuration.sources;
    for (const type of mappers.keys()) mappers.set(type, standIns.mapperOf(type).declaration);
    await loadClasses([...mappers.values()].flatMap(signatureTypes), standIns.load);
    standInForCode(configuration, (need) => code.supplies(need));
  }
  return engines;
}
