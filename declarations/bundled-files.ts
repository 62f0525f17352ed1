import type { Class } from '../support/class';
import type { ObjectType } from './declared-type';

/** What a scan would find in a file that a bundle has taken in, and that is no longer there to be read. */
export interface BundledFile {
  readonly mappers: readonly Class[];
  readonly types: readonly ObjectType[];
}

const files = new Map<string, BundledFile>();

export function setBundledFile(file: string, contents: BundledFile): void {
  files.set(file, contents);
}

export function splitBundled(paths: readonly string[]): { bundled: BundledFile[]; onDisk: string[] } {
  return { bundled: paths.flatMap((path) => files.get(path) ?? []), onDisk: paths.filter((path) => !files.has(path)) };
}
