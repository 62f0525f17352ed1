// Puts what Java sources declare in the place of what was inferred from the XML.
import type { MybatisConfiguration } from '../../../mapper/configuration';
import { groupBy } from '../../../support';
import type { Database } from '../../analysis/database';
import { ClassPath } from '../../java/class-path';
import type { SourceFiles } from '../../java/find-sources';
import { findMappers, namespaceOf } from '../../java/interfaces';
import { JavaNames } from '../../java/java-names';
import { loadParser } from '../../java/parser';
import type { JavaClass } from '../../java/syntax';
import type { Inference } from '../infer-mappers';
import type { MapperClass, Model, Named, Slot } from '../model';
import type { Remark } from '../remark';
import type { PortContext } from './context';
import { JavaPort } from './java-port';
import type { TableSettings } from './tables';

export interface JavaChoices extends Pick<PortContext, 'long'> {
  readonly files: SourceFiles;
  readonly tables: TableSettings;
}

export interface JavaResult {
  readonly port: JavaPort;
  readonly names: JavaNames;
  /** What is still written from the XML alone. */
  readonly mappers: readonly MapperClass[];
  readonly models: readonly Model[];
  /** The types of the XML that those refer to and that Java declares, each with what is written in its place. */
  readonly adopted: ReadonlyMap<Model, Named>;
  readonly remarks: readonly Remark[];
}

/** The named types that mappers and Example classes lead to, without going into those that `isDeclared`. */
function reachable(
  mappers: readonly MapperClass[],
  examples: readonly Model[],
  isDeclared: (model: Model) => boolean,
): Model[] {
  const found = new Set(examples);
  const addSlot = ({ model, item }: Slot): void => {
    if (model) found.add(model);
    if (item) addSlot(item);
  };
  for (const { parameters, rows } of mappers.flatMap(({ methods }) => methods)) {
    for (const slot of [...parameters.map((parameter) => parameter.slot), ...rows]) addSlot(slot);
  }
  for (const model of found) {
    for (const other of model.cases) found.add(other);
    if (isDeclared(model)) continue;
    for (const { slot } of model.fields.values()) addSlot(slot);
    for (const other of [model.base, model.example?.row]) if (other) found.add(other);
  }
  return [...found].filter(({ fullName }) => fullName);
}

/** One for each namespace: that beside its XML, else the first. */
function mapperSources({ sources }: MybatisConfiguration, files: SourceFiles, context: PortContext): JavaClass[] {
  const { names, remark } = context;
  const withXml = sources.xml.flatMap(({ namespace, origin, statements }) => {
    const source = names.classPath.find(namespace, origin.file);
    if (source?.kind === 'interface') return [source];
    if (statements.length > 0) remark('inferred', origin, namespace);
    return [];
  });
  const namesakes = groupBy(new Set([...withXml, ...findMappers(files.own, names)]), namespaceOf);
  return [...namesakes.values()].map(([first, ...others]) => {
    for (const { origin, fullName } of others) {
      remark('manual', origin, `${fullName}: ${first!.origin.file} has it too`);
    }
    return first!;
  });
}

export async function portJava(
  configuration: MybatisConfiguration,
  inference: Inference,
  { files, long, tables }: JavaChoices,
  database: Database | undefined,
): Promise<JavaResult> {
  const classPath = new ClassPath(files.all, await loadParser());
  const remarks: Remark[] = [];
  const remark: PortContext['remark'] = (topic, { file, line }, message) =>
    remarks.push({ file, line, topic, message });
  const context = { names: new JavaNames(classPath), long, remark };
  const { xml } = configuration.sources;
  const { byId, models } = inference;
  const definitions = new Map(
    xml.flatMap(({ namespace, statements }) => statements.map((each) => [`${namespace}.${each.id}`, each] as const)),
  );
  const namespaces = new Set(xml.map(({ namespace }) => namespace));
  const port = new JavaPort(context, { xml: { byId, models, definitions }, namespaces, tables, database });
  for (const source of mapperSources(configuration, files, context)) await port.add(source);

  const ported = new Set(port.mappers.map(({ fullName }) => fullName));
  const mappers = inference.mappers.filter(({ fullName }) => !ported.has(fullName));
  const classOf = ({ fullName, example }: Model): JavaClass | undefined => {
    const source = fullName && !example ? classPath.findAlias(fullName, xml[0]?.origin.file ?? '') : undefined;
    return source?.typeParameters.length === 0 ? source : undefined;
  };
  const needed = reachable(mappers, port.examples, (model) => classOf(model) !== undefined);
  const adopted = new Map(needed.filter(classOf).map((model) => [model, port.types.of(classOf(model)!)]));
  for (const slot of mappers.flatMap(({ methods }) => methods.flatMap(({ rows }) => rows))) {
    const source = slot.model && classOf(slot.model);
    if (source) port.addRows(source, slot);
  }
  for (const model of adopted.keys()) model.isDeclared = true;
  // Names are settled once all types are known, and writing the modules is what finds them.
  port.modules('');
  for (const problem of classPath.problems) remark('unread', problem, problem.message);
  return {
    port,
    names: context.names,
    mappers,
    models: needed.filter((model) => !adopted.has(model)),
    adopted,
    remarks,
  };
}
