import { decodeText, didYouMean, located, type Resource } from '../../support';
import type { FileOptions } from './options';

const KEYS = ['executeInTransaction', 'placeholderReplacement', 'encoding'];

/** Reads the `.conf` file of one migration. Its problems matter only if that migration is still to run. */
export function readConf(conf: Resource | undefined, defaults: FileOptions): FileOptions & { problems: string[] } {
  const { encoding, placeholderReplacement, executeInTransaction } = defaults;
  const options = { encoding, placeholderReplacement, executeInTransaction, problems: [] as string[] };
  if (!conf) return options;
  for (const [index, text] of decodeText(conf.bytes, conf.file).split('\n').entries()) {
    if (/^\s*(?:[#!]|$)/.test(text)) continue;
    const [, key = '', value = ''] = /^\s*([^=:\s]*)\s*[=:]?\s*(.*?)\s*$/.exec(text) ?? [];
    const complain = (problem: string): void =>
      void options.problems.push(located({ ...conf, line: index + 1 }, problem));
    if (key === 'encoding') {
      options.encoding = value;
    } else if (key !== 'executeInTransaction' && key !== 'placeholderReplacement') {
      complain(`${key} is not supported. The keys are ${KEYS.join(', ')}.${didYouMean(key, KEYS)}`);
    } else if (/^(?:true|false)$/i.test(value)) {
      options[key] = value.toLowerCase() === 'true';
    } else {
      complain(`${key} must be true or false, but it is "${value}".`);
    }
  }
  return options;
}
