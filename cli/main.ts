#!/usr/bin/env node
import { runCommand } from './run-command';

// A reader such as `head` may close the pipe before all is written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

void runCommand(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
