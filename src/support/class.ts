/** Any class, abstract or not, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;
