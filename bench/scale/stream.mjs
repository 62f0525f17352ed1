// Reads ten million rows through a cursor, and tells the most memory that the process has held.
import assert from 'node:assert/strict';
import { start } from '../app/dist/application.js';
import { printTable, short } from '../report.mjs';

const ROWS = 10_000_000;

const url = process.argv[2];
const { context, users } = await start({ 'spring.datasource.url': url });
try {
  const startMb = process.memoryUsage.rss() / 2 ** 20;
  const begun = performance.now();
  let count = 0;
  for await (const user of users.stream(ROWS)) if (user.createdAt instanceof Date) count++;
  assert.equal(count, ROWS);
  const seconds = (performance.now() - begun) / 1000;
  const row = [count, short(seconds), short(startMb), short(process.resourceUsage().maxRSS / 1024)];
  printTable(
    `Streaming from ${url.split(':')[0]}`,
    ['rows', 'seconds', 'resident MB before', 'peak resident MB'],
    [row],
  );
} finally {
  await context.close();
}
