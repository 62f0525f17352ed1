// Runs one application, installed from the packed package, under each toolchain, and the examples of the manual.
// Arguments choose cases by name, or by the start of it: `npm run test:toolchains -- tsc7 vitest`.
import { availableParallelism } from 'node:os';
import { CASES } from './cases.mjs';
import { endPrograms } from './programs.mjs';
import { Workspace } from './workspace.mjs';

function chooseCases(prefixes) {
  const names = Object.keys(CASES);
  const unknown = prefixes.find((prefix) => !names.some((name) => name.startsWith(prefix)));
  if (unknown !== undefined) {
    console.error(`There is no case ${unknown}. The cases are ${names.join(', ')}.`);
    process.exit(2);
  }
  return names.filter((name) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)));
}

const waiting = chooseCases(process.argv.slice(2));
const total = waiting.length;
const workspace = new Workspace();
let passed = 0;

async function runCases() {
  while (waiting.length > 0) {
    const name = waiting.shift();
    const started = performance.now();
    try {
      await CASES[name](workspace);
      passed++;
      console.log(`ok    ${name} (${Math.round((performance.now() - started) / 1000)} s)`);
    } catch (error) {
      // Node quotes the line that threw, which in a bundle is most of the program.
      console.log(`FAIL  ${name}\n${error.message.replace(/^(.{0,300}).*/gm, '      $1')}`);
    }
  }
}

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => {
    waiting.length = 0;
    endPrograms();
  });
}

try {
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, runCases));
} finally {
  await workspace.close();
}
console.log(`${passed} passed, ${total - passed} failed`);
process.exitCode = passed === total ? 0 : 1;
