// Of several changed files, some may be valid only together, and a broken one must not hold back the others.
import type { MybatisConfiguration, XmlChange } from '../../../mapper/configuration';
import { collectProblems, type Problem } from '../../../support';

/** Each try validates all mappers, and a checkout can change more files than there is time to combine. */
const MAX_TRIES = 24;

export interface Change extends XmlChange {
  readonly kind: 'added' | 'changed' | 'deleted';
}

interface Outcome {
  readonly applied: readonly Change[];
  readonly refused: readonly Change[];
  /** What is wrong with the refused ones. */
  readonly problems: readonly Problem[];
}

function problemsOfApplying(configuration: MybatisConfiguration, changes: readonly Change[]): Problem[] {
  const problems: Problem[] = [];
  collectProblems(problems, () => configuration.replaceMapperXml(changes));
  return problems;
}

/** A deletion goes only with all added files: one of them may be the deleted one under a new name. */
function keepingRenamesWhole(some: readonly Change[], all: readonly Change[]): readonly Change[] {
  const lacksAdded = all.some((change) => change.kind === 'added' && !some.includes(change));
  return lacksAdded ? some.filter(({ kind }) => kind !== 'deleted') : some;
}

/** Applies as many of the changes as are valid together, or else tells what is wrong with all of them. */
function applySome(configuration: MybatisConfiguration, all: readonly Change[]): Omit<Outcome, 'refused'> {
  const keyOf = (changes: readonly Change[]): string => changes.map(({ file }) => file).join('\n');
  const candidates = [all];
  const tried = new Set<string>();
  let ofAll: Problem[] | undefined;
  while (candidates.length > 0 && tried.size < MAX_TRIES) {
    const changes = keepingRenamesWhole(candidates.shift()!, all);
    if (changes.length === 0 || tried.has(keyOf(changes))) continue;
    tried.add(keyOf(changes));
    const problems = problemsOfApplying(configuration, changes);
    if (problems.length === 0) return { applied: changes, problems };
    ofAll ??= problems;
    // The files that the problems name are the likeliest cause, but one that they include may be.
    candidates.unshift(changes.filter(({ file }) => !problems.some((problem) => problem.file === file)));
    candidates.push(...changes.map((left) => changes.filter((change) => change !== left)));
  }
  return { applied: [], problems: ofAll ?? [] };
}

export function applyChanges(configuration: MybatisConfiguration, changes: readonly Change[]): Outcome {
  const { applied, problems } = applySome(configuration, changes);
  const refused = changes.filter((change) => !applied.includes(change));
  if (applied.length === 0) return { applied, refused, problems };
  const rest = applyChanges(configuration, refused);
  return { ...rest, applied: [...applied, ...rest.applied] };
}
