import { groupBy } from '../../support';
import type { Declared } from '../syntax/lexical-scope';
import { answer } from './answer';
import { cacheFileOf, readAnswers, writeAnswers } from './answer-cache';
import { compilerFile, ownFiles } from './compiler';
import { type FlatGraph, flatten, inflate } from './flat-graph';
import { kindOfModule, projectFolderOf } from './globals';
import { Inputs } from './inputs';
import { createProgram } from './program';
import type { Answer, Question } from './questions';

export function questionAbout({ name, scope, nodes }: Declared, wants: Question['wants']): Question {
  const { file, loaded } = scope.source;
  return { wants, name, file, loaded, offset: scope.parent && (nodes[0]?.id?.start ?? undefined) };
}

/** Whether something was not found, be it a name that is written or the type of a value. */
function hasHoles(answers: FlatGraph): boolean {
  const isHole = (cells: readonly unknown[]): boolean =>
    cells.includes('remedy') || (cells.includes('unresolved') && !cells.includes('RawSql'));
  return answers.some(([kind, cells]) => kind === 'object' && isHole(cells));
}

function workOut(project: string, questions: readonly Question[], inputs: Inputs): FlatGraph {
  const attempt = (withNode: boolean): FlatGraph => {
    const checked = createProgram(project, questions, inputs, withNode);
    return flatten(questions.map((question) => answer(question, checked)));
  };
  const answers = attempt(false);
  return hasHoles(answers) ? attempt(true) : answers;
}

function answersIn(project: string, questions: readonly Question[]): Answer[] {
  const own = ownFiles();
  const cacheFile = cacheFileOf(project, [own[0], questions]);
  let answers = cacheFile === undefined ? undefined : readAnswers(cacheFile);
  if (!answers) {
    const inputs = new Inputs();
    for (const file of own) inputs.look('content', file);
    answers = workOut(project, questions, inputs);
    if (cacheFile !== undefined) writeAnswers(cacheFile, { observations: inputs.observations, answers });
  }
  // Fresh answers take this way too. They are then what cached ones would be, and keep nothing of the compiler alive.
  return inflate(answers) as Answer[];
}

/** Answers from the cache, else from one program for each project. Where there is no compiler there are none. */
export function askChecker(questions: readonly Question[]): Map<Question, Answer> {
  const answers = new Map<Question, Answer>();
  if (questions.length === 0 || compilerFile() === undefined) return answers;
  const batches = groupBy(questions, ({ file, loaded }) => `${kindOfModule(loaded)} ${projectFolderOf(file)}`);
  for (const batch of batches.values()) {
    const found = answersIn(projectFolderOf(batch[0]!.file), batch);
    batch.forEach((question, index) => answers.set(question, found[index]!));
  }
  return answers;
}
