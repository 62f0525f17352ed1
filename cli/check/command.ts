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
import { printFindings } from './print-findings';
import { watch } from './watch';

const options = {
  database: databaseOption('Also prepare each statement on this database, running none'),
  json: { help: 'Print the findings as JSON' },
  watch: { help: 'Check again whenever a mapper, a source or a config file changes' },
  profiles: PROFILES_OPTION,
  app: APP_OPTION,
};

function verdictOf(errors: number, warnings: number, out: Output): string {
  if (errors + warnings === 0) return out.style('green', 'no problems');
  return out.style(errors > 0 ? 'red' : 'yellow', `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`);
}

export const command: Command<typeof options> = {
  options,
  async run({ options: { watch: isWatching, ...given }, terminal: { out, err } }) {
    const { database, json, profiles, app } = given;
    if (isWatching) {
      const args = Object.entries(given).map(([name, value]) => (value === true ? `--${name}` : `--${name}=${value}`));
      await watch(args, app, json ? err : out);
      return 0;
    }
    const result = await checkProject({ app, database, profiles });
    const { counts } = result;
    const findings = result.findings.map((finding) => ({ ...finding, message: withShortPaths(finding.message) }));
    const errors = findings.filter(({ severity }) => severity === 'error').length;
    const warnings = findings.filter(({ severity }) => severity === 'warning').length;
    if (json) {
      const listed = findings.map(({ severity, rule, file, line, message }) => ({
        severity,
        rule,
        file,
        line,
        message,
      }));
      out.line(JSON.stringify({ errors, warnings, ...counts, findings: listed }, undefined, 2));
    } else {
      printFindings(findings, out);
      const checked = `${counted(counts.mappers, 'mapper')} and ${counted(counts.statements, 'statement')}`;
      const prepared = database === undefined ? '' : `, and prepared ${counted(counts.prepared, 'SQL text')}`;
      out.line(`Checked ${checked}${prepared}: ${verdictOf(errors, warnings, out)}.`);
    }
    return errors > 0 ? 1 : 0;
  },
};
