import type { Class } from '../../support';

/** Asks the engine what it can only answer by trying. Undefined where it refuses with this error. */
export function unlessThrown<T>(refusal: Class<Error>, attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof refusal) return undefined;
    throw error;
  }
}
