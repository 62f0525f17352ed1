// Finds the comments for rules that do not do what their writer expects.
import { realpathSync } from 'node:fs';
import type { Comment } from '@babel/types';
import { ruleCommentsIn } from '../../declarations/read-rule-comments';
import { commentsOf, readSource } from '../../declarations/syntax/open-module';
import { levelsIn } from '../../mapper/checks/rule-levels';
import { SHARED_RULES } from '../../mapper/checks/rules';
import type { Sources } from '../../mapper/compilation';
import { ConfigurationError, RULE_COMMENT_MARK, type RuleComment } from '../../support';
import { unlessThrown } from '../analysis/unless-thrown';
import type { Findings } from './findings';

const STRAY = 'This comment has no effect. Put it above a statement, a result map, a mapper or one of its methods.';
const DROPPED =
  'A .d.ts file leaves this comment out, so a compiled application would not obey it at start-up. Write it as /** … */.';

const isDocComment = ({ type, value }: Comment): boolean => type === 'CommentBlock' && value.startsWith('*');

function concernsStartUp(comment: RuleComment): boolean {
  const levels = unlessThrown(ConfigurationError, () => levelsIn(comment)) ?? {};
  return SHARED_RULES.some((rule) => rule in levels);
}

/** `files` are the project's sources. */
export function checkComments(sources: readonly Sources[], files: readonly string[], findings: Findings): void {
  for (const { lines, origin } of sources.flatMap(({ xml }) => xml.flatMap(({ ruleComments }) => ruleComments ?? []))) {
    if (lines?.first === Infinity) findings.add('configuration', origin, STRAY);
  }
  const declarations = sources.flatMap(({ mappers }) => [...mappers.values()]);
  const obeyed = declarations.flatMap(({ ruleComments }) => ruleComments ?? []).map(({ origin }) => origin);
  for (const file of files) {
    const text = readSource(file);
    for (const comment of text.includes(RULE_COMMENT_MARK) ? commentsOf(text, file) : []) {
      for (const found of ruleCommentsIn(comment, file)) {
        const isObeyed = obeyed.some(
          (origin) => origin.file === realpathSync(file) && origin.line === found.origin.line,
        );
        if (!isObeyed) findings.add('configuration', found.origin, STRAY);
        else if (!isDocComment(comment) && concernsStartUp(found)) findings.add('configuration', found.origin, DROPPED);
      }
    }
  }
}
