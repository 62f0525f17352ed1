import { sep } from 'node:path';
import { styleText } from 'node:util';
import { BeanbatisError } from '../support';

export interface CommandOption {
  /** What its value is called in the help, such as `FILE`. Without one it is a flag. */
  readonly value?: string;
  /** Lets the value be left out, which gives an empty one. The next argument is its value only if it matches. */
  readonly optional?: RegExp;
  /** It may be given several times, and gives a list. */
  readonly repeatable?: true;
  readonly help: string;
}

export type CommandOptions = Readonly<Record<string, CommandOption>>;

type OptionValues<Options extends CommandOptions> = {
  readonly [Name in keyof Options]?: Options[Name] extends { repeatable: true }
    ? readonly string[]
    : Options[Name] extends { value: string }
      ? string
      : boolean;
};

export interface Invocation<Options extends CommandOptions> {
  readonly options: OptionValues<Options>;
  readonly operands: readonly string[];
  readonly terminal: Terminal;
}

/** A subcommand. Its module exports it as `command`, and run-command.ts lists the module. */
export interface Command<Options extends CommandOptions = CommandOptions> {
  /** How its operands appear in the help, such as `<file or folder>...`. Without this it takes none. */
  readonly operands?: string;
  readonly options: Options;
  /** Resolves to the exit status. A BeanbatisError is shown as a message, with status 1. */
  run(invocation: Invocation<Options>): Promise<number>;
}

/** The command line itself is wrong. The exit status is 2. */
export class UsageError extends BeanbatisError {
  readonly name: string = 'UsageError';
  readonly code: string = 'USAGE';
}

/** `purpose` says what the command does with the database. */
export function databaseOption(purpose: string): CommandOption & { readonly value: string } {
  return {
    value: '[URL]',
    optional: /^[a-z][a-z\d+]+:/i,
    help: `${purpose}. Without a URL, it is that of spring.datasource`,
  };
}

export const NO_DATABASE = 'spring.datasource names no database here. Give one, as in --database mysql://host/shop.';

export const PROFILES_OPTION = { value: 'A,B', help: 'Read the configuration with these profiles active' };
export const APP_OPTION = {
  value: 'FILE',
  help: 'The file with the @BootApplication class, if the project has several',
};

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
