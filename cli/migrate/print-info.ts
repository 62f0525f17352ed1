import type { Standing, State } from '../../database/migrations/states';
import type { Output } from '../command';

interface InfoRow {
  readonly version: string | null;
  readonly description: string;
  readonly state: State;
  readonly installedOn: string | null;
  readonly file: string;
}

const HEADINGS = ['Version', 'Description', 'State', 'Installed on', 'File'];
const TROUBLE: readonly State[] = ['failed', 'interrupted', 'edited', 'missing', 'ignored'];

export function infoRows(standings: readonly Standing[]): InfoRow[] {
  return standings.map(({ state, row, migration }) => {
    const { version = null, description, script } = row ?? migration!;
    return { version, description, state, installedOn: row?.installedOn ?? null, file: migration?.file ?? script };
  });
}

export function printInfo(rows: readonly InfoRow[], out: Output): void {
  const cells = rows.map((row) => [row.version ?? '', row.description, row.state, row.installedOn ?? '', row.file]);
  const widths = HEADINGS.map((heading, column) =>
    Math.max(heading.length, ...cells.map((row) => row[column]!.length)),
  );
  const aligned = (row: readonly string[]): string =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd();
  out.line(out.style('bold', aligned(HEADINGS)));
  for (const [index, { state }] of rows.entries()) {
    const line = aligned(cells[index]!);
    out.line(TROUBLE.includes(state) ? out.style('red', line) : line);
  }
}
