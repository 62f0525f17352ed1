import { type Enclosure, enclosureOf, EXACT_SYNTAXES, type ExactSyntax, openerAfter, SIMPLE_TEXT } from './syntax';

/** For SQL that comes in pieces: what is open at one point of it, in each of `EXACT_SYNTAXES`. */
export type LexicalState = readonly string[];

export const PLAIN: LexicalState = EXACT_SYNTAXES.map(() => '');

/** The state after `text`. */
export function advance(state: LexicalState, text: string): LexicalState {
  SIMPLE_TEXT.lastIndex = 0;
  if (state === PLAIN && SIMPLE_TEXT.test(text) && SIMPLE_TEXT.lastIndex === text.length) return PLAIN;
  const next = EXACT_SYNTAXES.map((syntax, index) => openerAfter(text, state[index]!, syntax));
  return next.every((opener) => opener === '') ? PLAIN : next;
}

export function openerIn(state: LexicalState, syntax: ExactSyntax): string {
  return state === PLAIN ? '' : state[EXACT_SYNTAXES.indexOf(syntax)]!;
}

export function enclosureIn(state: LexicalState, syntax: ExactSyntax): Enclosure {
  return enclosureOf(openerIn(state, syntax));
}

export function allAgree(state: LexicalState): boolean {
  return state === PLAIN || state.every((opener) => enclosureOf(opener) === enclosureOf(state[0]!));
}
