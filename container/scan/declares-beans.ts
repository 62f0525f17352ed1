import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Class } from '../../support';
import { isComponent } from '../decorators/component';
import { log } from '../log';
import { aliasesOf, type Call, findCalls } from './find-calls';
import { isUnrelatedPackage } from './packages';
import { lex, readTokens } from './read-tokens';

export const BEAN_DECORATORS: readonly string[] = [
  'Component',
  'Service',
  'Repository',
  'Configuration',
  'ConfigurationProperties',
  'AutoConfiguration',
  'Aspect',
  'Mapper',
];

const APPLICATION = ['BootApplication', 'runApplication'];

/** These names are common, and another library's is not ours. */
function mayBeOurs({ from }: Call, folder: string): boolean {
  return from === undefined || from === 'beanbatis' || from.startsWith('.') || !isUnrelatedPackage(from, folder);
}

function leaveOut(file: string, reason: string): false {
  log.log('warn', `${file}  The scan leaves this out, because ${reason}. If it declares a bean, @Import that.`);
  return false;
}

/** A test of whether a source calls one of these decorators, and is no application of its own. */
export function callsOneOf(decorators: readonly string[]): (source: string, file: string) => boolean {
  const mention = new RegExp(`\\b(?:${decorators.join('|')})\\b`);
  const likelyCall = new RegExp(`${mention.source}\\)?\\(.*`);

  /** Most files need be read only up to the line of their first call: what follows cannot undo an import. */
  function opensWithCall(source: string, folder: string): boolean {
    const line = likelyCall.exec(source);
    if (!line || APPLICATION.some((name) => source.includes(name))) return false;
    const { tokens, isSure } = lex(source.slice(0, line.index + line[0].length));
    return isSure && findCalls(tokens, decorators).some((call) => call.from && mayBeOurs(call, folder));
  }

  return (source, file) => {
    if (!mention.test(source)) return false;
    const folder = dirname(file);
    if (opensWithCall(source, folder)) return true;
    const { tokens, isSure } = readTokens(source);
    if (!findCalls(tokens, decorators).some((call) => mayBeOurs(call, folder))) {
      return !isSure && leaveOut(file, 'its syntax cannot be read');
    }
    // Another entry file, or a bundle, would start a second application.
    const starts = findCalls(tokens, APPLICATION).filter((call) => call.isExport && mayBeOurs(call, folder));
    if (starts.some(({ name, from }) => from === 'beanbatis' || name === 'BootApplication')) return false;
    return starts.length === 0 || leaveOut(file, "it calls a runApplication that may be beanbatis's");
  };
}

/** The names of the functions that a file exports which are made from one of these decorators. */
export function wrappersIn(file: string, exports: object, decorators: readonly string[]): string[] {
  const functions = Object.entries(exports).filter(
    ([name, value]) =>
      typeof value === 'function' &&
      !isComponent(value as Class) &&
      /^[A-Z]\w*$/.test(name) &&
      !String(value).startsWith('class'),
  );
  if (functions.length === 0) return [];
  const names = [...decorators, ...aliasesOf(readTokens(readFileSync(file, 'utf8')).tokens, decorators).keys()];
  const wrappers = functions.filter(([, value]) => findCalls(readTokens(`(${value})`).tokens, names).length > 0);
  return wrappers.map(([name]) => name);
}
