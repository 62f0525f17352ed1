import { groupBy, located } from '../../support';
import type { Need } from '../analysis/code-needs';
import { counted, type Output } from '../command';
import type { Generated } from './generate';
import { HEADINGS } from './remark';

function section(heading: string, lines: readonly string[], out: Output): void {
  if (lines.length === 0) return;
  out.line(out.style('bold', `${heading} (${lines.length}):`));
  for (const line of lines) out.line(`  ${line}`);
  out.line();
}

const describeNeed = (need: Need): string =>
  located(
    need.origin,
    need.kind === 'static' ? `the static @${need.name}@${need.member}` : `the ${need.kind} ${need.name}`,
  );

/** What is left for the user to look at, and then what was written. */
export function report(generated: Generated, folder: string, out: Output): void {
  const { files, mappers, models, remarks, needs, settings, untyped } = generated;
  for (const [topic, heading] of Object.entries(HEADINGS)) {
    // A fragment is one place, however many statements include it.
    const places = groupBy(
      remarks.filter((remark) => remark.topic === topic),
      ({ file, line, message }) => `${file}:${line} ${topic === 'text' ? message.split(' in ')[0] : message}`,
    );
    const lines = [...places.values()].map(([first]) => located(first!, first!.message));
    section(heading, lines, out);
  }
  section('Code that the XML names, which the application must register', needs.map(describeNeed), out);
  section('To set under mybatis.configuration', settings, out);
  if (untyped > 0) out.line(`Typed as unknown: ${counted(untyped, 'value')} of which nothing tells the type.`);
  const methods = counted(
    mappers.reduce((sum, { methods }) => sum + methods.length, 0),
    'method',
  );
  const contents = `${counted(mappers.length, 'mapper')} with ${methods}, and ${counted(models.length, 'type')}`;
  out.line(`${out.style('green', 'Wrote')} ${counted(files.size, 'file')} to ${folder}: ${contents}.`);
}
