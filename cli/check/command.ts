import { located } from '../../support/problems';

import { checkProject } from './check-project';
import type { Finding } from './findings';
import type { Command } from '../command';
import { databaseOption, PROFILES_OPTION } from '../database-option';
import { APP_OPTION } from '../project/find-project';
import { counted, type Output, withShortPaths } from '../terminal';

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

export const command: Command<typeof options> = {
  options,
  async run({ options: { database, json, profiles, app }, terminal: { out } }) {
    const result = await checkProject({ app, database, profiles });
    const { counts } = result;
    const findings = result.findings.map((finding) => ({ ...finding, message: withShortPaths(finding.message) }));
    const [errors = 0, warnings = 0] = ['error', 'warning'].map(
      (wanted) => findings.filter(({ severity }) => severity === wanted).length,
    );
    if (json) out.line(JSON.stringify({ errors, warnings, ...counts, findings }, undefined, 2));
    else {
      for (const finding of findings) out.line(lineOf(finding, out));
      const prepared = database === undefined ? '' : `, and prepared ${counted(counts.prepared, 'SQL text')}`;
      const verdict =
        errors + warnings > 0 ? `${counted(errors, 'error')}, ${counted(warnings, 'warning')}` : 'no problems';
      const summary = `Checked ${counted(counts.mappers, 'mapper')} and ${counted(counts.statements, 'statement')}${prepared}`;
      out.line(
        `${findings.length > 0 ? '\n' : ''}${summary}: ${out.style(errors > 0 ? 'red' : warnings > 0 ? 'yellow' : 'green', verdict)}.`,
      );
    }
    return errors > 0 ? 1 : 0;
  },
};
