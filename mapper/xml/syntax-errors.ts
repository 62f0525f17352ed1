import type { Origin } from '../../support';

const ESCAPE_LESS_THAN = 'Write a < that opens no element as &lt;, or put SQL in <![CDATA[ … ]]>.';

/**
 * Puts the XML parser's complaint in a mapper author's terms. `pending` is the text since the last complete piece of
 * markup, and `offset` is where in it the mistake stands, when that is not where the parser stopped.
 */
export function explainSyntaxError(
  reason: string,
  pending: string,
  element: { readonly name: string; readonly origin: Origin },
): { message: string; offset?: number } {
  if (pending.startsWith('<![CDATA[')) return { message: 'This CDATA section is not closed with ]]>.', offset: 0 };
  if (reason.includes('malformed comment')) return { message: 'An XML comment cannot have -- inside it.' };
  if (pending.trimStart().startsWith('<!--')) {
    return { message: 'This comment is not closed with -->.', offset: pending.indexOf('<') };
  }
  const ampersand = /&(?!(?:lt|gt|amp|quot|apos|#\d+|#x[\da-fA-F]+);)([\w.-]+;)?/.exec(pending);
  if (ampersand) {
    const message = ampersand[1]
      ? `The entity ${ampersand[0]} is unknown: no DTD is read. Write the character itself, or share text with <sql>.`
      : 'Write & as &amp; (in a test, && as and), or put SQL in <![CDATA[ … ]]>.';
    return { message, offset: ampersand.index };
  }
  if (/^<[^\p{L}_/!?]|.<$/su.test(pending) || reason.includes('tag name')) return { message: ESCAPE_LESS_THAN };
  if (/^(unclosed tag|unexpected close tag)/.test(reason)) {
    return { message: `The <${element.name}> of line ${element.origin.line} is not closed with </${element.name}>.` };
  }
  if (reason.includes('must contain a root')) return { message: 'The file has no XML element.' };
  return { message: `This is not well-formed XML: ${reason}` };
}
