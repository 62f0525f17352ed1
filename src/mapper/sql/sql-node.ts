import type { Origin } from '../errors';

/** A piece of a statement's body. */
export type SqlNode = { readonly kind: 'text'; readonly origin: Origin; readonly text: string };
