import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ConfigurationError, displayPath, isFolder, messageOf } from '../../support';

function namesIn(folder: string): string[] {
  try {
    return isFolder(folder) ? readdirSync(folder) : [];
  } catch (cause) {
    throw new ConfigurationError(`${displayPath(folder)}  This folder cannot be listed: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** The folders right below `parent` whose names open with `prefix`. The last in the alphabet is strongest, and first. */
export function subfolders(parent: string, prefix = ''): string[] {
  // Kubernetes keeps the versions of a mounted volume in folders such as ..data.
  const names = namesIn(parent).filter((name) => name.startsWith(prefix) && !name.startsWith('..'));
  const paths = names.sort().map((name) => join(parent, name));
  // Only a folder that we may enter has a "." to find. A volume's lost+found is not one.
  return paths.filter((path) => existsSync(`${path}${sep}.`)).reverse();
}
