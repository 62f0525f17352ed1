import { askChecker, questionAbout } from './checker/ask-checker';
import type { Gap, NamedType } from './declared-type';
import { type Declared, nodeOf } from './syntax/lexical-scope';
import { declarationFileOf, openModule } from './syntax/open-module';
import { exportsOf } from './syntax/resolve-name';
import { withDoubts } from './types/doubts';
import { readDeclared } from './types/named-types';
import { contextOf } from './types/read-type';
import { aliased } from './types/reading';
import { isExplained, readThrough } from './types/read-through';

function draftOf(entity: Declared) {
  const { value: type, doubts } = withDoubts(() => {
    const read = readDeclared(entity, [], contextOf(entity.scope))?.type;
    if (read) readThrough([read]);
    return read;
  });
  // A generic alias is a helper, and no row type.
  const isAsked = doubts.size > 0 && !nodeOf(entity, 'TSTypeAliasDeclaration')?.typeParameters;
  return { entity, type, doubts, question: isAsked ? questionAbout(entity, 'type') : undefined };
}

/** What is missing from a type that a scan has found. It may be all of it. */
export interface TypeGaps {
  readonly name: string;
  readonly gaps: readonly Gap[];
}

/** The classes, interfaces, object types and enums that each of these files exports. No code runs. */
export function exportedTypes(files: readonly string[], incomplete: TypeGaps[] = []): Map<string, NamedType[]> {
  const exported = files.map((file) => {
    const declarations = declarationFileOf(file);
    return declarations === undefined ? [] : exportsOf(openModule(declarations));
  });
  const drafts = [...new Set(exported.flat())].map(draftOf);
  const answers = askChecker(drafts.flatMap(({ question }) => question ?? []));
  const types = new Map(
    drafts.map(({ entity, type, doubts, question }) => {
      const answered = question && answers.get(question)?.type;
      if (answered?.gaps.length) incomplete.push({ name: entity.name, gaps: answered.gaps });
      if (!answered || isExplained(doubts, answered.gaps)) return [entity, type];
      const named = { name: entity.name, origin: entity.scope.originOf(entity.nodes[0]!) };
      return [entity, aliased({ type: answered.value }, named).type];
    }),
  );
  const typesOf = (entities: readonly Declared[]): NamedType[] =>
    [...new Set(entities.map((entity) => types.get(entity)))].filter(
      (type) => type?.kind === 'object' || type?.kind === 'enum',
    );
  return new Map(files.map((file, index) => [file, typesOf(exported[index]!)]));
}
