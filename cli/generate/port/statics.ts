// The constants that expressions in the XML name, as in `@com.shop.Status@PAID.code`.
import { collectProblems, groupBy } from '../../../support';
import type { Need } from '../../analysis/code-needs';
import { type Attributes, evaluate, type Value } from '../../java/constants';
import type { JavaNames } from '../../java/java-names';
import { enumValuesOf, fieldValuesOf } from '../../java/properties';
import { memberName, stringLiteral } from '../names';
import { literalOf } from './decorators';

export const STATICS_MODULE = 'java-statics.ts';

type Static = Need & { readonly kind: 'static' };

/** An enum constant is an object where the XML reads its fields, and otherwise what a field of that enum holds. */
function valueOf({ name, member, origin }: Static, xml: string, names: JavaNames): Value | undefined {
  const source = names.classPath.find(name, origin.file);
  if (!source) return undefined;
  const at = source.constants.findIndex((constant) => constant.name === member);
  if (at < 0) {
    return collectProblems([], () => evaluate({ kind: 'name', name: member }, { names, scope: source, origin }));
  }
  const uses = xml
    .split(`@${name}@${member}`)
    .slice(1)
    .filter((rest) => !/^\w/.test(rest));
  const read = uses.map((rest) => /^\s*\.\s*(\w+)/.exec(rest)?.[1]);
  if (read.every((field) => field === undefined)) return enumValuesOf(source, names)?.[at];
  const fields: Attributes = { name: member, ordinal: at, ...fieldValuesOf(source.constants[at]!, source, names) };
  const fieldOf = (used = ''): string =>
    used.replace(/^(get|is)([A-Z])/, (_, __, first: string) => first.toLowerCase());
  const entries = read.map((used) => [fieldOf(used), fields[fieldOf(used)]] as const);
  return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
}

/** The module that registers them, if there are any, and the needs that it leaves. `xml` is the text of all mappers. */
export function portStatics(
  needs: readonly Need[],
  xml: string,
  names: JavaNames,
): { statics: string | undefined; needs: Need[] } {
  const known = needs.flatMap((need) => {
    const value = need.kind === 'static' && !need.isFunction ? valueOf(need, xml, names) : undefined;
    return need.kind === 'static' && value !== undefined ? [{ need, value }] : [];
  });
  const classes = [...groupBy(known, ({ need }) => need.name)].flatMap(([name, members]) => [
    `        ${stringLiteral(name)}: {`,
    ...members.map(({ need, value }) => `          ${memberName(need.member)}: ${literalOf(value)},`),
    '        },',
  ]);
  const statics = `import { Component, ConfigurationCustomizer, type MybatisConfiguration } from 'beanbatis';

/** The Java constants that expressions in the mapper XML name. */
@Component()
export class JavaStatics extends ConfigurationCustomizer {
  override customize(configuration: MybatisConfiguration): void {
    configuration.configure({
      statics: {
${classes.join('\n')}
      },
    });
  }
}
`;
  const left = needs.filter((need) => !known.some((each) => each.need === need));
  return { statics: known.length > 0 ? statics : undefined, needs: left };
}
