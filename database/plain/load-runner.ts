/** Loaded only by those who send plain SQL. */
export function loadRunner(): typeof import('./run-plain') {
  return require('./run-plain') as typeof import('./run-plain');
}
