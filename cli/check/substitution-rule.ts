import type { DeclaredType } from '../../declarations/declared-type';
import { isUnfilled, shown } from '../../mapper/checks/parameter-names';
import { isRawSql } from '../../mapper/sql/raw-sql';
import type { Reference } from '../../mapper/sql/references';
import type { Engine } from './engines';
import type { Findings } from './findings';
import type { CheckedStatement } from './subject';

function checkSubstitution(
  name: string,
  type: DeclaredType | undefined,
  reference: Reference,
  isRaw: boolean,
  findings: Findings,
): void {
  const item = type && 'element' in type ? type.element : type;
  if (item && (/^(number|bigint|boolean|enum)$/.test(item.kind) || (isRawSql(item) && !isRaw))) return;
  const danger = isRaw
    ? "With textSubstitution 'raw', any text goes into the SQL."
    : 'It takes only a name, a number or a sort list, unless it is wrapped in rawSql().';
  const message = `${name} puts a caller's text into the SQL with ${shown(reference)}. ${danger} Use #{}, or declare it as a union of literals.`;
  findings.add('text-substitution', reference.origin, message, reference.label);
}

export function checkSubstitutions(
  { name, signature, statement }: CheckedStatement,
  engine: Engine,
  findings: Findings,
): void {
  const { variables, settings } = engine.configuration;
  for (const reference of statement.bodies.flatMap((body) => body.references)) {
    if (reference.use !== 'text' || isUnfilled(reference, signature, variables, engine)) continue;
    const type = signature?.declared(reference)?.type;
    if (type || !signature) checkSubstitution(name, type, reference, settings.textSubstitution === 'raw', findings);
  }
}
