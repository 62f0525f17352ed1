import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect, parseArgs } from 'node:util';
import { BeanbatisError, didYouMean, messageOf } from '../support';
import {
  type Command,
  type CommandOptions,
  type Invocation,
  Output,
  type Terminal,
  UsageError,
  withShortPaths,
} from './command';

/** Sorts a subcommand's arguments into its options and operands. */
function parseArguments(command: Command, args: string[]): Omit<Invocation<CommandOptions>, 'terminal'> {
  const known = new Map(Object.entries(command.options));
  const kinds = [...known].map(
    ([name, { value, repeatable = false }]) =>
      [name, { type: value ? 'string' : 'boolean', multiple: repeatable }] as const,
  );
  // Not strict, because the messages are then ours to write.
  const { values, positionals, tokens } = parseArgs({
    args: args.map((argument, index) => {
      const optional = argument.startsWith('--') ? known.get(argument.slice(2))?.optional : undefined;
      return optional && !optional.test(args[index + 1] ?? '') ? `${argument}=` : argument;
    }),
    options: Object.fromEntries(kinds),
    strict: false,
    tokens: true,
  });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const option = known.get(token.name);
    if (!option) {
      const names = [...known.keys()].map((name) => `--${name}`);
      throw new UsageError(`There is no option ${token.rawName}.${didYouMean(token.rawName, names)}`);
    }
    if (!option.value && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value.`);
    const lacksValue = !token.value || (!token.inlineValue && token.value.startsWith('--'));
    if (option.value && !option.optional && lacksValue) {
      throw new UsageError(`${token.rawName} needs a value: ${token.rawName} ${option.value}.`);
    }
  }
  if (!command.operands && positionals.length > 0) {
    throw new UsageError(`The argument ${positionals[0]} is not expected.`);
  }
  return { options: values as Invocation<CommandOptions>['options'], operands: positionals };
}

interface Subcommand {
  readonly summary: string;
  readonly load: () => Promise<{ command: Command }>;
}

const SUBCOMMANDS: Record<string, Subcommand> = {
  check: {
    summary: 'Find mistakes in mapper XML and declarations, without running the application',
    load: () => import('./check/command.js'),
  },
  generate: {
    summary: 'Write typed mappers from mapper XML and Java sources, or from the tables of a database',
    load: () => import('./generate/command.js'),
  },
  manifest: {
    summary: 'Write the module that lets a bundled application run without its sources',
    load: () => import('./manifest/command.js'),
  },
  migrate: {
    summary: 'Apply the migrations to the database, or show, validate, repair or baseline its history',
    load: () => import('./migrate/command.js'),
  },
};

const HELP_OPTION = ['-h, --help', 'Show this help'] as const;

function table(title: string, rows: readonly (readonly [string, string])[], out: Output): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return [out.style('bold', title), ...rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`)].join('\n');
}

function generalHelp(out: Output): string {
  const commands = Object.entries(SUBCOMMANDS).map(([name, { summary }]) => [name, summary] as const);
  return [
    'Usage: beanbatis <command> [options]',
    table('Commands', commands, out),
    table('Options', [HELP_OPTION, ['-v, --version', 'Show the version']], out),
    'beanbatis <command> --help lists the options of a command.',
  ].join('\n\n');
}

function commandHelp(name: string, summary: string, command: Command, out: Output): string {
  const options = Object.entries(command.options).map(
    ([option, { value, help }]) => [`--${option} ${value ?? ''}`.trim(), help] as const,
  );
  const usage = ['Usage: beanbatis', name, ...(command.operands ? [command.operands] : []), '[options]'].join(' ');
  return [usage, `${summary}.`, table('Options', [...options, HELP_OPTION], out)].join('\n\n');
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version;
}

const isHelp = (argument: string): boolean => argument === '--help' || argument === '-h';

async function dispatch([name = '--help', ...args]: string[], terminal: Terminal): Promise<number> {
  const { out } = terminal;
  if (name === 'help') return dispatch([...args, '--help'], terminal);
  if (isHelp(name) || name === '--version' || name === '-v') {
    out.line(isHelp(name) ? generalHelp(out) : version());
    return 0;
  }
  const subcommand = Object.hasOwn(SUBCOMMANDS, name) && SUBCOMMANDS[name];
  if (!subcommand) {
    const suggestion = didYouMean(name, [...Object.keys(SUBCOMMANDS), '--help', '--version']);
    throw new UsageError(`There is no ${name.startsWith('-') ? 'option' : 'command'} ${name}.${suggestion}`);
  }
  const { command } = await subcommand.load();
  if (!args.some(isHelp)) return command.run({ ...parseArguments(command, args), terminal });
  out.line(commandHelp(name, subcommand.summary, command, out));
  return 0;
}

/** Ours say what to do, and the system's name the file. Any other error is a fault in the command, and shows its stack. */
function describe(error: unknown): string {
  const isSystemError = typeof error === 'object' && error !== null && 'syscall' in error;
  return error instanceof BeanbatisError || isSystemError ? withShortPaths(messageOf(error)) : inspect(error);
}

/** Runs a command line, and resolves to its exit status. */
export async function runCommand(args: string[]): Promise<number> {
  const terminal = { out: new Output(process.stdout), err: new Output(process.stderr) };
  try {
    return await dispatch(args, terminal);
  } catch (error) {
    terminal.err.line(`${terminal.err.style('red', 'error')} ${describe(error)}`);
    if (!(error instanceof UsageError)) return 1;
    const [name = ''] = args;
    terminal.err.line(`See beanbatis ${Object.hasOwn(SUBCOMMANDS, name) ? `${name} ` : ''}--help.`);
    return 2;
  }
}
