import { sep } from 'node:path';
import { styleText } from 'node:util';

type Style = 'red' | 'yellow' | 'green' | 'bold' | 'dim';

/** Standard output or standard error. */
export class Output {
  readonly #stream: NodeJS.WriteStream;

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
  }

  line(text = ''): void {
    this.#stream.write(`${text}\n`);
  }

  /** Colours text for a terminal, unless NO_COLOR is set. A pipe or a file gets it plain. */
  style(style: Style, text: string): string {
    const coloured = this.#stream.isTTY && this.#stream.hasColors();
    return coloured ? styleText(style, text, { validateStream: false }) : text;
  }
}

export interface Terminal {
  readonly out: Output;
  readonly err: Output;
}

/** Text with the paths in it made relative to the working directory. */
export function withShortPaths(text: string): string {
  const here = process.cwd();
  return here.endsWith(sep) ? text : text.replaceAll(here + sep, '');
}

/** `1 mapper`, `2 mappers`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
