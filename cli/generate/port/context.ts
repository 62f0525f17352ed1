import type { JavaNames } from '../../java/java-names';
import type { Origin } from '../../../support';
import type { Remark } from '../remark';

export const LONG_TYPES = ['number', 'bigint', 'string'] as const;

/** What the steps from Java to TypeScript share. */
export interface PortContext {
  readonly names: JavaNames;
  /** What Java's `long` becomes. */
  readonly long: (typeof LONG_TYPES)[number];
  /** Lists something for the user to look at. */
  readonly remark: (topic: Remark['topic'], origin: Origin, message: string) => void;
}
