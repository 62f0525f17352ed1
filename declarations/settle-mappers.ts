import { located, type Problem } from '../support';
import { askChecker, questionAbout } from './checker/ask-checker';
import type { Answer, Answered } from './checker/questions';
import type { Gap, MapperDeclaration, MethodDeclaration } from './declared-type';
import type { ClassSource, MapperDraft } from './read-mapper';
import { readRuleComments } from './read-rule-comments';
import type { Doubted } from './types/doubts';
import { isExplained } from './types/read-through';

/** A mapper's declaration, without the methods that have problems. */
export interface MapperReading {
  readonly declaration: MapperDeclaration;
  readonly problems: readonly Problem[];
  /** The class and its bases, nearest first. */
  readonly lineage: readonly ClassSource[];
}

const isDoubted = (part: Doubted<unknown> | undefined): boolean => part !== undefined && part.doubts.size > 0;

function settled({ source: { entity, node }, lineage, ...draft }: MapperDraft, answer?: Answer): MapperReading {
  const problems = [...draft.problems];
  const gaps = new Map<string, Gap>();
  const choose = <T>(read: Doubted<T>, answered: Answered<T> | undefined): T => {
    if (!answered || !isDoubted(read)) return read.value;
    for (const gap of answered.gaps) gaps.set(located(gap.origin, gap.name), gap);
    return isExplained(read.doubts, answered.gaps) ? read.value : answered.value;
  };

  const methods: MethodDeclaration[] = [];
  for (const { origin, name, declaredIn, method: read } of draft.members) {
    const answered = answer?.methods?.get(name);
    const method = choose(read, answered);
    if (typeof method === 'string') {
      const remedies = new Set(answered?.gaps.map(({ remedy }) => remedy));
      problems.push({ ...origin, message: [`${entity.name}.${name}`, method, ...remedies].join(' ') });
    } else methods.push({ origin, name, declaredIn, ...method });
  }
  const tableRow = draft.tableRow && choose(draft.tableRow, answer?.type);
  const declaration = {
    origin: entity.scope.originOf(node.id ?? node),
    name: entity.name,
    bases: lineage.slice(1).map((base) => base.entity.name),
    methods,
    tableRow,
    ruleComments: readRuleComments(lineage),
    gaps: gaps.size > 0 ? [...gaps.values()] : undefined,
  };
  return { declaration, problems, lineage };
}

/** Asks the checker, once for them all, about the methods that the reader was unsure of. */
export function settleMappers(drafts: readonly MapperDraft[]): MapperReading[] {
  const questions = drafts.map(({ source, members, tableRow }) =>
    isDoubted(tableRow) || members.some(({ method }) => isDoubted(method))
      ? questionAbout(source.entity, 'methods')
      : undefined,
  );
  const answers = askChecker(questions.filter((question) => question !== undefined));
  return drafts.map((draft, index) => settled(draft, questions[index] && answers.get(questions[index])));
}
