import { parseArgs } from 'node:util';
import { didYouMean } from '../support/did-you-mean';
import { type Command, type CommandOptions, type Invocation, UsageError } from './command';

/** Sorts a subcommand's arguments into its options and operands. */
export function parseArguments(command: Command, args: string[]): Omit<Invocation<CommandOptions>, 'terminal'> {
  const known = new Map(Object.entries(command.options));
  const kinds = [...known].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' }] as const);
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
