import type { Environment } from '../../container/environment/environment';
import type { Dialect } from '../../database/dialect';
import { findWarnings } from '../../mapper/checks/find-warnings';
import { findProblems } from '../../mapper/validation';
import { BeanbatisError, BuilderError, ConfigurationError, configureLogging, type Problem } from '../../support';
import { type Database, withDatabases } from '../analysis/database';
import { environmentOf, textIfSet } from '../analysis/environment';
import { findProject, type Project } from '../project/find-project';
import { SourceCode } from '../project/source-code';
import { checkComments } from './comment-rule';
import { DatabaseRules } from './database-rules';
import { buildEngines, type Engine, type Workspace } from './engines';
import { FieldRules } from './field-rules';
import { filesOf } from './files-read';
import { type Finding, Findings } from './findings';
import { ResultRules } from './result-rules';
import { StandIns } from './stand-ins';
import { checkSubstitutions } from './substitution-rule';
import { type CheckedStatement, subjectsOf } from './subject';
import { checkUnused } from './unused-rule';
import { tellWatcher } from './watch';
import { checkWhere } from './where-rule';

interface CheckOptions {
  /** The file with the application class. */
  readonly app: string | undefined;
  /** A URL; empty for the configured databases. */
  readonly database: string | undefined;
  /** Separated by commas. */
  readonly profiles: string | undefined;
}

interface Counts {
  mappers: number;
  statements: number;
  /** The SQL texts that a database was asked about. */
  prepared: number;
}

const DIALECTS = { mysql: /mysql:|mariadb:/, postgresql: /postgres(ql)?:/, sqlite: /sqlite:/ };

const problemsOf = ({ configuration }: Engine) => findProblems(configuration.sources, configuration.compilation);

/** `<databaseIdProvider>` needs the kind of database. Where no URL tells it, it is the one that the mappers suit best. */
async function enginesFor(workspace: Workspace): Promise<Engine[]> {
  const url = textIfSet(workspace.environment.settings.at('spring.datasource.url')) ?? '';
  const all = Object.keys(DIALECTS) as Dialect['name'][];
  const dialect = workspace.databases[0]?.source.dialect.name ?? all.find((name) => DIALECTS[name].test(url));
  let best: { engines: Engine[]; problems: number } | undefined;
  for (const candidate of dialect ? [dialect] : all) {
    const engines = await buildEngines(workspace, candidate);
    const { xml } = engines[0]!.configuration.sources;
    const definitions = xml.flatMap(({ statements, fragments }) => [...statements, ...fragments]);
    if (!definitions.some(({ databaseId }) => databaseId)) return engines;
    const problems = engines.flatMap(problemsOf).length;
    if (!best || problems < best.problems) best = { engines, problems };
  }
  return best!.engines;
}

/** The application has more data sources than the one in hand, and this statement may use one of them. */
function mayBeElsewhere({ mapper }: CheckedStatement, { project, standIns, databases }: Workspace): boolean {
  const switches = mapper && standIns.mapperOf(mapper.type).decorators.some(({ name }) => name === 'UseDataSource');
  return project.factories.length > 1 || (switches === true && databases.length === 1);
}

async function checkEngine(engine: Engine, workspace: Workspace, counts: Counts): Promise<void> {
  const { databases, standIns } = workspace;
  const { compilation } = engine.configuration;
  const levels = engine.configuration.ruleLevels();
  const findings = workspace.findings.within({ levels });
  workspace.findings.levels ??= levels;
  const declarations = [...compilation.mappers.keys()].flatMap((type) => standIns.mapperOf(type).problems);
  findings.addProblems('start-up', [...declarations, ...problemsOf(engine), ...levels.problems]);

  const [syntax, another] = new Set(databases.map(({ source }) => source.dialect.syntax));
  const refused: Problem[] = [];
  const subjects = subjectsOf(compilation, another ? 'any' : syntax, refused);
  findings.addProblems('bad-sql', refused);
  const results = new ResultRules(compilation.context, findings);
  const fields = new FieldRules(subjects, compilation.context, standIns);
  const prepared = new DatabaseRules(databases, subjects, fields, findings);
  for (const subject of subjects) {
    checkSubstitutions(subject, engine, findings.about(subject));
    checkWhere(subject, findings.about(subject));
    results.check(subject, levels.of(subject));
    if (databases.length > 0) await prepared.check(subject, mayBeElsewhere(subject, workspace));
  }
  results.checkRemainingMaps();
  findings.addWarnings(findWarnings(compilation, levels, engine));
  checkUnused(subjects, results.nestedSelects, compilation, workspace, findings);

  counts.mappers += compilation.mappers.size;
  counts.statements += compilation.context.catalog.statements.ids().length;
  counts.prepared += prepared.prepared;
}

/** Undefined when start-up would stop at this step. */
async function startUpStep<T>(findings: Findings, step: () => Promise<T>): Promise<T | undefined> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof BeanbatisError)) throw error;
    findings.addError('start-up', error);
    return undefined;
  }
}

async function checkFound(project: Project, options: CheckOptions, findings: Findings, counts: Counts): Promise<void> {
  configureLogging({
    write: ({ level, message }) => {
      if (level === 'warn') findings.addText('configuration', message);
    },
  });
  findings.addProblems('start-up', project.problems);
  findings.addProblems('unchecked', project.unread);

  const checkWith = async (environment: Environment, databases: readonly Database[]): Promise<void> => {
    const code = new SourceCode(project.sourceFiles);
    const workspace = { project, environment, code, databases, findings, standIns: new StandIns(findings) };
    const engines = await startUpStep(findings, () => enginesFor(workspace));
    if (!engines) return;
    const sources = engines.map(({ configuration }) => configuration.sources);
    tellWatcher(() => sources.flatMap(filesOf));
    for (const engine of engines) await checkEngine(engine, workspace, counts);
    checkComments(sources, project.sourceFiles, findings);
  };
  const environment = await startUpStep(findings, () => environmentOf(project, options.profiles));
  const unread = 'This config file is a program, so it is not read. All mapper XML in the project is checked.';
  for (const file of project.config.unread) findings.add('unchecked', { file }, unread);
  if (environment) await withDatabases(options.database, environment, (databases) => checkWith(environment, databases));

  if (!project.application && counts.mappers + counts.statements === 0 && findings.isEmpty) {
    throw new ConfigurationError(
      `There is no application, mapper or mapper XML under ${project.root}. Run the command in the project.`,
    );
  }
}

export async function checkProject(options: CheckOptions): Promise<{ findings: Finding[]; counts: Counts }> {
  const findings = new Findings();
  const counts = { mappers: 0, statements: 0, prepared: 0 };
  try {
    await checkFound(findProject(options.app), options, findings, counts);
  } catch (error) {
    // A source file that cannot be parsed ends the check at whichever step first reads it.
    if (!(error instanceof BuilderError)) throw error;
    findings.addError('start-up', error);
  }
  return { findings: findings.all, counts };
}
