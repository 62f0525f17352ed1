import { located } from '../../support';
import {
  APP_OPTION,
  type Command,
  counted,
  databaseOption,
  type Output,
  PROFILES_OPTION,
  withShortPaths,
} from '../command';
import { checkProject } from './check-project';
import type { Finding } from './findings';

const options = {
  database: databaseOption('Also prepare each statement on this database, running none'),
  json: { help: 'Print the findings as JSON' },
  profiles: PROFILES_OPTION,
  app: APP_OPTION,
};

const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

function lineOf({ file, line, severity, message }: Finding, out: Output): string {
  return located({ file, line: line ?? undefined }, `${out.style(COLOURS[severity], severity)}  ${message}`);
}

function verdictOf(errors: number, warnings: number, out: Output): string {
  if (errors + warnings === 0) return out.style('green', 'no problems');
  return out.style(errors > 0 ? 'red' : 'yellow', `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`);
}

export const command: Command<typeof options> = {
  options,
  async run({ options: { database, json, profiles, app }, terminal: { out } }) {
    const result = await checkProject({ app, database, profiles });
    const { counts } = result;
    const findings = result.findings.map((finding) => ({ ...finding, message: withShortPaths(finding.message) }));
    const errors = findings.filter(({ severity }) => severity === 'error').length;
    const warnings = findings.filter(({ severity }) => severity === 'warning').length;
    if (json) out.line(JSON.stringify({ errors, warnings, ...counts, findings }, undefined, 2));
    else {
      for (const finding of findings) out.line(lineOf(finding, out));
      if (findings.length > 0) out.line();
      const checked = `${counted(counts.mappers, 'mapper')} and ${counted(counts.statements, 'statement')}`;
      const prepared = database === undefined ? '' : `, and prepared ${counted(counts.prepared, 'SQL text')}`;
      out.line(`Checked ${checked}${prepared}: ${verdictOf(errors, warnings, out)}.`);
    }
    return errors > 0 ? 1 : 0;
  },
};
