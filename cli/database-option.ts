import type { CommandOption } from './command';

/** `purpose` says what the command does with the database. */
export function databaseOption(purpose: string): CommandOption & { readonly value: string } {
  return {
    value: '[URL]',
    optional: /^[a-z][a-z\d+]+:/i,
    help: `${purpose}. Without a URL, it is that of spring.datasource`,
  };
}

export const PROFILES_OPTION = {
  value: 'A,B',
  help: 'Read the configuration with these profiles active',
} satisfies CommandOption;
