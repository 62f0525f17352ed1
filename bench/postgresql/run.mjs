import { compare } from '../calls/run.mjs';
import { runStream } from '../scale/run.mjs';

/** The first is the baseline. The control is the baseline again, and shows the noise. */
const CONTESTANTS = {
  'postgres.js': new URL('../peers/postgres.mjs', import.meta.url),
  control: new URL('../peers/postgres.mjs', import.meta.url),
  pg: new URL('pg.mjs', import.meta.url),
  'bare socket': new URL('bare-socket.mjs', import.meta.url),
  beanbatis: new URL('../calls/contestants/beanbatis.mjs', import.meta.url),
  'beanbatis, BATCH': new URL('../calls/contestants/beanbatis-batch.mjs', import.meta.url),
};

export async function runPostgresql(options) {
  await compare(CONTESTANTS, options);
  if (options.isWhole) runStream(options);
}
