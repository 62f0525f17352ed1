import { SEVERITIES } from '../../mapper/checks/rules';
import { groupBy, located } from '../../support';
import type { Output } from '../command';
import type { Finding } from './findings';

const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

/** What is not an error by nature may be meant, so it shows the name by which it is turned off. */
function lineOf({ file, line, severity, rule, message }: Finding, out: Output): string {
  const isFault = severity === 'error' && SEVERITIES[rule] === 'error';
  const name = isFault ? '' : ` ${out.style('dim', `[${rule}]`)}`;
  return located({ file, line: line ?? undefined }, `${out.style(COLOURS[severity], severity)}  ${message}${name}`);
}

/** One for each file, as in `OrderMapper.xml:14, 30`. */
function placesOf(findings: readonly Finding[]): string[] {
  return [...groupBy(findings, ({ file }) => file)].map(([file, inFile]) => {
    const lines = [...new Set(inFile.flatMap(({ line }) => line ?? []))];
    return lines.length > 0 ? `${file}:${lines.join(', ')}` : file;
  });
}

/** Of findings with one rule and one cause, the first is printed in full, and then the places of them all. */
export function printFindings(findings: readonly Finding[], out: Output): void {
  for (const group of groupBy(findings, ({ rule, severity, cause }) => `${rule} ${severity} ${cause}`).values()) {
    out.line(lineOf(group[0]!, out));
    if (group.length === 1) continue;
    out.line(`  Found ${group.length} times:`);
    for (const place of placesOf(group)) out.line(`    ${out.style('dim', place)}`);
  }
  if (findings.length > 0) out.line();
}
