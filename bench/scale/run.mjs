import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { withSqlite } from './sqlite.mjs';

/** Runs in a process of its own, which can collect garbage on demand and whose heap holds nothing else. */
export function runScale({ url, rounds }) {
  const program = fileURLToPath(new URL('measure.mjs', import.meta.url));
  execFileSync(process.execPath, ['--expose-gc', program, url, String(rounds)], { stdio: 'inherit' });
  runStream({ url });
  withSqlite(runStream);
}

/** Also in a process of its own, on Node's default settings. */
export function runStream({ url }) {
  execFileSync(process.execPath, [fileURLToPath(new URL('stream.mjs', import.meta.url)), url], { stdio: 'inherit' });
}
