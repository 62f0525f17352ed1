import type { Compilation } from '../../mapper/compilation';
import { didYouMean, simpleName } from '../../support';
import type { Workspace } from './engines';
import type { Findings } from './findings';
import type { CheckedStatement } from './subject';
import { isTableStatement } from '../../mapper/table/table-statements';

/** `nested` are the ids of the statements that result maps call. */
export function checkUnused(
  subjects: readonly CheckedStatement[],
  nested: ReadonlySet<string>,
  compilation: Compilation,
  { project, standIns, code }: Workspace,
  findings: Findings,
): void {
  // The method may be in a mapper that could not be read.
  if (project.unread.length > 0 || project.mappers.some(({ certain }) => !certain)) return;
  const mappers = [...compilation.mappers.values()];
  const mapperNames = mappers.map(({ declaration }) => declaration.name);
  for (const subject of subjects) {
    const { name, method, statement } = subject;
    const { id, namespace, definition } = statement;
    const owners = mappers.filter(({ namespaces }) => namespaces.includes(namespace));
    const isFaulty = owners.some(({ type }) => standIns.mapperOf(type).faulty.has(definition.id));
    if (method || isTableStatement(definition) || isFaulty || nested.has(id) || code.callsStatement(id)) continue;
    const unbound = owners.flatMap((owner) => owner.methods.filter((each) => !compilation.statementIdOf(owner, each)));
    const methodNames = unbound.map((each) => each.name);
    const detail =
      owners.length > 0
        ? `Declare one, or remove the statement.${didYouMean(definition.id, methodNames)}`
        : `No mapper class is bound to ${namespace}.${didYouMean(simpleName(namespace), mapperNames)}`;
    findings.about(subject).add('unused-statement', definition.origin, `${name} has no method. ${detail}`);
  }
}
