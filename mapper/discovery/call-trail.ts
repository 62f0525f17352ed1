import { dirname, isAbsolute, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInPackage } from '../../declarations/syntax/module-files';

/** The user's code on the stack at some moment. A class that was in hand then is declared or imported there. */
export interface CallTrail {
  /** The files as they were loaded, innermost first. */
  readonly files: readonly string[];
  /** The lines of a source file that were running, after source maps. */
  linesIn(file: string): number[];
  /** The innermost of them, if a source map vouches for it. swc has none for the code that applies a decorator. */
  mappedLineIn(file: string): number | undefined;
}

interface Position {
  readonly line: number;
  readonly column: number;
}

function positionsIn(stack: string, file: string): Position[] {
  return stack.split('\n').flatMap((frame) => {
    const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const isThere = line !== undefined && (frame.includes(file) || frame.includes(pathToFileURL(file).href));
    return isThere ? [{ line: Number(line), column: Number(column) }] : [];
  });
}

/** Our code is one built file or, when it runs from source, the layers through which a call comes here. */
function ownPaths(thisFile: string): string[] {
  if (!thisFile.endsWith('.ts')) return [thisFile];
  const layers = ['container', 'mapper', 'autoconfig', 'starter'];
  return layers.map((layer) => resolve(dirname(thisFile), '../..', layer) + sep);
}

export function captureTrail(depth: number): CallTrail {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only put back
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = depth;
    // Its text is made on first use, by whichever tool applies the source maps.
    const mapped = new Error();
    Error.prepareStackTrace = (_, sites) => sites;
    const sites = new Error().stack as unknown as NodeJS.CallSite[];
    const [self = '', ...callers] = sites
      .map((site) => site.getFileName() ?? '')
      .map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name));
    const ours = ownPaths(self);
    const files = callers.filter((file) => isAbsolute(file) && !ours.some((path) => file.startsWith(path)));
    // The first caller may be a package that declares mappers. Those further out are test runners and loaders.
    const kept = files.filter((file, index) => index === 0 || !isInPackage(file));
    const unmapped = sites.map((site) => `${site.getLineNumber()}:${site.getColumnNumber()}`);
    return {
      files: [...new Set(kept)],
      linesIn: (file) => positionsIn(mapped.stack ?? '', file).map(({ line }) => line),
      mappedLineIn(file) {
        const [first] = positionsIn(mapped.stack ?? '', file);
        return first && !unmapped.includes(`${first.line}:${first.column}`) ? first.line : undefined;
      },
    };
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}
