import type { Class } from '../support/class';

/** The auto-configurations that come with beanbatis. */
export const AUTO_CONFIGURATIONS: readonly Class[] = [];
