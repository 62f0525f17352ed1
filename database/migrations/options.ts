/** How the files of migrations are named. */
export interface Naming {
  readonly versionedPrefix: string;
  readonly repeatablePrefix: string;
  readonly separator: string;
  readonly suffixes: readonly string[];
  /** Whether a file that is named otherwise is an error, and not only a warning. */
  readonly isStrict: boolean;
}

export interface PlaceholderOptions {
  readonly values: ReadonlyMap<string, string>;
  readonly prefix: string;
  readonly suffix: string;
  /** What stands after `flyway` in the names of the built-in ones. */
  readonly separator: string;
}

/** What a `.conf` file beside a migration can change for that one. */
export interface FileOptions {
  readonly encoding: string | undefined;
  readonly placeholderReplacement: boolean;
  /** Undefined where the statements decide. */
  readonly executeInTransaction: boolean | undefined;
}

/** The keys of `spring.flyway`, with their defaults filled in. */
export interface MigrationOptions extends FileOptions {
  readonly naming: Naming;
  readonly placeholders: PlaceholderOptions;
  readonly table: string;
  readonly schemas: readonly string[];
  readonly defaultSchema: string | undefined;
  readonly createSchemas: boolean;
  readonly baselineOnMigrate: boolean;
  readonly baselineVersion: string;
  readonly baselineDescription: string;
  readonly outOfOrder: boolean;
  readonly validateOnMigrate: boolean;
  /** Such as `repeatable:missing`, in lower case. */
  readonly ignorePatterns: readonly string[];
  /** A version, `latest`, `current` or `next`. */
  readonly target: string;
  /** Whether statements that refuse a transaction may share a file with others. Undefined allows it with a warning. */
  readonly mixed: boolean | undefined;
  readonly installedBy: string | undefined;
  readonly initSqls: readonly string[];
  readonly lockWaitMs: number;
}
