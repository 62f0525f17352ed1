import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, printTable, short, shuffled, spread } from '../report.mjs';
import { beans, inversifyBeans, mappers, nestBeans, parsing, parsingInApplication } from './projects.mjs';

/** A project, its size, and the case that it is compared with. */
const CASES = {
  'Nest, 1,000 beans': [nestBeans, 1000],
  'bare inversify, 1,000 beans': [inversifyBeans, 1000, 'Nest, 1,000 beans'],
  '1,000 beans': [beans, 1000, 'Nest, 1,000 beans'],
  '10,000 beans': [beans, 10_000, '1,000 beans'],
  'parsing 100 mappers': [parsing, 100],
  'the same in an application with a database': [parsingInApplication, 100, 'parsing 100 mappers'],
  '100 mappers, 1,500 statements': [mappers, 100, 'parsing 100 mappers'],
  '1,000 mappers, 15,000 statements': [mappers, 1000, '100 mappers, 1,500 statements'],
};

export function runBoot({ url, rounds }) {
  const scratch = mkdtempSync(join(tmpdir(), 'beanbatis-bench-'));
  try {
    const runs = new Map(
      Object.entries(CASES).map(([name, [project, size]], index) => {
        const folder = join(scratch, String(index));
        return [name, { folder, main: project(folder, size, url), samples: [] }];
      }),
    );
    for (let round = 0; round < rounds; round++) {
      for (const { folder, main, samples } of shuffled([...runs.values()])) {
        samples.push(JSON.parse(execFileSync(process.execPath, [main], { cwd: folder, encoding: 'utf8' })));
      }
    }
    const rows = [...runs].map(([name, { samples }]) => {
      const other = CASES[name][2];
      const ratios = other && samples.map(({ ms }, round) => ms / runs.get(other).samples[round].ms);
      return [
        name,
        spread(samples.map(({ ms }) => ms)),
        short(median(samples.map(({ mb }) => mb))),
        other ? `${spread(ratios)} of ${other}` : '',
      ];
    });
    printTable('Start-up in a new process, imports included', ['case', 'ms', 'RSS MB', 'time ratio'], rows);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
