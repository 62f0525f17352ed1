// Reads the comments on a mapper class and its methods that set the levels of rules.
import type * as t from '@babel/types';
import { RULE_COMMENT_MARK, type RuleComment, ruleTextOf } from '../support';
import type { MapperDeclaration } from './declared-type';
import type { ClassSource } from './read-mapper';
import { keyOf } from './syntax/nodes';
import { commentsOf } from './syntax/open-module';

type Placed = NonNullable<MapperDeclaration['ruleComments']>[number];

/** In a doc comment, any line may be the one. */
export function ruleCommentsIn({ value, loc }: t.Comment, file: string): RuleComment[] {
  return value.split('\n').flatMap((content, offset) => {
    const text = ruleTextOf(content.replace(/^\s*\*+/, ''));
    return text === undefined ? [] : { origin: { file, line: loc!.start.line + offset }, text };
  });
}

/** The member that a comment stands in or before, or whose last line it ends. */
function memberAt({ start, loc }: t.Comment, { body }: t.ClassBody): t.ClassBody['body'][number] | undefined {
  const index = body.findIndex(({ end }) => end! > start!);
  const next = body[index];
  const previous = index < 0 ? body.at(-1) : body[index - 1];
  const trails = previous?.loc!.end.line === loc!.start.line && next?.loc!.start.line !== loc!.start.line;
  return trails ? previous : next;
}

/** Those between a class's brace and whatever code comes before the class. */
function headingOf(node: t.ClassDeclaration, comments: readonly t.Comment[], text: string): t.Comment[] {
  let start = Math.min(node.start!, node.decorators?.[0]?.start ?? Infinity);
  for (const comment of comments.filter(({ end }) => end! <= start).reverse()) {
    if (!/^(\s|export|default|declare)*$/.test(text.slice(comment.end, start))) break;
    start = comment.start!;
  }
  return comments.filter((comment) => comment.start! >= start && comment.end! <= node.body.start!);
}

function commentsOn({ entity, node }: ClassSource): Placed[] {
  const { file, text } = entity.scope.source;
  if (!text.includes(RULE_COMMENT_MARK)) return [];
  const comments = commentsOf(text, file);
  const inside = comments.filter(({ start, end }) => start! > node.body.start! && end! < node.body.end!);
  const onMethods = inside.flatMap((comment) => {
    const member = memberAt(comment, node.body);
    const method = member && 'key' in member ? keyOf(member) : undefined;
    return method === undefined ? [] : ruleCommentsIn(comment, file).map((found) => ({ ...found, method }));
  });
  return [...headingOf(node, comments, text).flatMap((comment) => ruleCommentsIn(comment, file)), ...onMethods];
}

/** `lineage` starts with the class itself, whose comments come last. Undefined where there are none. */
export function readRuleComments(lineage: readonly ClassSource[]): Placed[] | undefined {
  const comments = lineage.toReversed().flatMap(commentsOn);
  return comments.length > 0 ? comments : undefined;
}
