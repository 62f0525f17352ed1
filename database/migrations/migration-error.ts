import { BeanbatisError } from '../../support';

/** A migration failed, or the files and the database's history disagree. */
export class MigrationError extends BeanbatisError {
  readonly name: string = 'MigrationError';
  readonly code: string = 'MIGRATION';
}

/** Throws all the problems as one error, if there are any. */
export function refuse(problems: readonly string[]): void {
  const heading = problems.length > 1 ? [`The migrations have ${problems.length} problems:`] : [];
  if (problems.length > 0) throw new MigrationError([...heading, ...problems].join('\n'));
}

export function missingSchemaError(schema: string): MigrationError {
  const problem = `The schema ${schema} does not exist, and is to hold the history`;
  return new MigrationError(`${problem}. Create it, or set spring.flyway.create-schemas to true.`);
}
