// Finds what each comment that sets the levels of rules applies to.
import type { RuleComment } from '../../support';
import type { XmlRuleComment } from '../definitions';
import type { XmlComment, XmlElement } from './read-xml';

/** The element of the mapper that a comment stands in or before, or whose last line it ends. */
function ownerOf({ origin, ancestors, index }: XmlComment, mapper: XmlElement): XmlElement | undefined {
  if (ancestors.length !== 1) return ancestors[1];
  const next = mapper.children.slice(index).find((child) => child.kind === 'element');
  const previous = mapper.children.slice(0, index).findLast((child) => child.kind === 'element');
  const trails = previous && lastLineOf(previous, mapper) === origin.line && next?.origin.line !== origin.line;
  return trails ? previous : next;
}

function lastLineOf(element: XmlElement, mapper: XmlElement): number {
  return mapper.children[mapper.children.indexOf(element) + 1]?.origin.line ?? Infinity;
}

/** `statements` are the names of the elements that are statements. */
export function placeComment(comment: XmlComment, mapper: XmlElement, statements: readonly string[]): XmlRuleComment {
  const plain: RuleComment = { origin: comment.origin, text: comment.text };
  if (comment.ancestors.length === 0) return plain;
  const owner = ownerOf(comment, mapper);
  if (owner && statements.includes(owner.name)) return { ...plain, statement: owner.origin };
  // After the last element, it covers no line.
  const lines = owner ? { first: owner.origin.line!, last: lastLineOf(owner, mapper) } : { first: Infinity, last: 0 };
  return { ...plain, lines };
}
