import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import type { Parser } from 'web-tree-sitter';
import { displayPath, groupBy, type Problem } from '../../support';
import { readFile } from './read-file';
import type { JavaClass, JavaFile } from './syntax';

/** How many folders two paths share. */
function nearness(path: string, other: string): number {
  const parts = other.split(sep);
  const differs = path.split(sep).findIndex((part, index) => part !== parts[index]);
  return differs < 0 ? parts.length : differs;
}

const withNested = (type: JavaClass): JavaClass[] => [type, ...type.nested.flatMap(withNested)];

/** The classes of some Java files. Most of an application has nothing to do with mappers, so each is parsed on demand. */
export class ClassPath {
  /** What could not be read in the files that were needed. */
  readonly problems: Problem[] = [];
  readonly #parser: Parser;
  readonly #byName: ReadonlyMap<string, string[]>;
  readonly #byFolder: ReadonlyMap<string, string[]>;
  readonly #files = new Map<string, JavaFile>();

  constructor(paths: readonly string[], parser: Parser) {
    this.#parser = parser;
    this.#byName = groupBy(paths, (path) => basename(path, '.java').toLowerCase());
    this.#byFolder = groupBy(paths, (path) => dirname(path));
  }

  /** At any depth. */
  classesIn(path: string): JavaClass[] {
    if (!this.#files.has(path)) this.#files.set(path, this.#parse(path));
    return this.#files.get(path)!.classes.flatMap(withNested);
  }

  /** The class of a full name. Where several modules have it, that which is nearest to the file that asks. */
  find(name: string, asker: string): JavaClass | undefined {
    const fullName = name.replaceAll('$', '.');
    const found = fullName
      .split('.')
      .flatMap((part) => this.#byName.get(part.toLowerCase())?.filter((path) => basename(path, '.java') === part) ?? [])
      .flatMap((path) => this.classesIn(path).filter((type) => type.fullName === fullName));
    return this.#nearest(found, asker);
  }

  /** The class that XML names: in full, or by an alias, which is its simple name in any letter case. */
  findAlias(name: string, asker: string): JavaClass | undefined {
    if (name.includes('.')) return this.find(name, asker);
    const classes = this.#byName.get(name.toLowerCase())?.flatMap((path) => this.classesIn(path).slice(0, 1));
    return this.#nearest(classes ?? [], asker);
  }

  /** A class that is not public may be in any file of its package. */
  findBeside(name: string, { path }: JavaFile): JavaClass | undefined {
    return (this.#byFolder.get(dirname(path)) ?? [])
      .filter((other) => this.#files.has(other) || readFileSync(other).includes(name))
      .flatMap((other) => this.classesIn(other))
      .find((type) => type.name === name && !type.outer);
  }

  #nearest(classes: readonly JavaClass[], asker: string): JavaClass | undefined {
    const rank = ({ file }: JavaClass): number => nearness(file.path, resolve(asker));
    return classes.toSorted((a, b) => rank(b) - rank(a))[0];
  }

  #parse(path: string): JavaFile {
    const file = displayPath(path);
    const bytes = readFileSync(path);
    if (!isUtf8(bytes)) {
      this.problems.push({ file, message: 'It is not UTF-8, so its comments and texts are garbled.' });
    }
    const tree = this.#parser.parse(new TextDecoder().decode(bytes).replace(/\r\n?/g, '\n'))!;
    try {
      let fault = tree.rootNode;
      while (fault.children.some(({ hasError }) => hasError)) fault = fault.children.find(({ hasError }) => hasError)!;
      if (tree.rootNode.hasError) {
        const message = 'This is not understood as Java, so declarations near it may be missing.';
        this.problems.push({ file, line: fault.startPosition.row + 1, message });
      }
      return readFile(tree.rootNode, path);
    } finally {
      tree.delete();
    }
  }
}
