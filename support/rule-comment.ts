import type { Origin } from './problems';

/** The word that opens a comment, in XML or in TypeScript, which sets the levels of rules. */
export const RULE_COMMENT_MARK = 'beanbatis-check';

export interface RuleComment {
  readonly origin: Origin;
  /** What follows the mark. */
  readonly text: string;
}

const MARKED = new RegExp(`^\\s*${RULE_COMMENT_MARK}\\b(.*)$`, 's');

/** What a comment says after the mark, if it opens with that. */
export function ruleTextOf(comment: string): string | undefined {
  return MARKED.exec(comment)?.[1]!.trim();
}
