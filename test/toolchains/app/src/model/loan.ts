import { z } from 'zod';

/** Only the compiler's checker can tell what this declares. */
export const Loan = z.object({ reader: z.string(), days: z.bigint(), extended: z.boolean() });
export type Loan = z.infer<typeof Loan>;
