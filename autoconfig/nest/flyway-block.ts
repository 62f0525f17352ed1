type List = string | readonly string[];

/** The keys under `spring.flyway`, in camel case. */
export interface FlywayBlock {
  /** Applies the migrations at start-up, before any provider can use the database. */
  readonly enabled?: boolean | undefined;
  /** The default is `classpath:db/migration`. `{vendor}` stands for the kind of database. */
  readonly locations?: List | undefined;
  readonly failOnMissingLocations?: boolean | undefined;
  /** The history. The default is `flyway_schema_history`. */
  readonly table?: string | undefined;
  readonly schemas?: List | undefined;
  readonly defaultSchema?: string | undefined;
  readonly createSchemas?: boolean | undefined;
  /** With `user` and `password`, a login of their own for the migrations. It takes nothing from `datasource`. */
  readonly url?: string | undefined;
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly initSqls?: List | undefined;
  /** Takes a schema that has tables but no history to be at `baselineVersion`. */
  readonly baselineOnMigrate?: boolean | undefined;
  readonly baselineVersion?: string | number | undefined;
  readonly baselineDescription?: string | undefined;
  /** Runs a version that is lower than one that has run. */
  readonly outOfOrder?: boolean | undefined;
  /** The last version to run. */
  readonly target?: string | number | undefined;
  readonly validateOnMigrate?: boolean | undefined;
  readonly ignoreMigrationPatterns?: List | undefined;
  readonly executeInTransaction?: boolean | undefined;
  readonly mixed?: boolean | undefined;
  /** How many seconds to wait for another instance. By default there is no limit. */
  readonly lockRetryCount?: number | undefined;
  readonly installedBy?: string | undefined;
  /** The values of each `${name}` in the files. */
  readonly placeholders?: Readonly<Record<string, string | number | boolean>> | undefined;
  readonly placeholderReplacement?: boolean | undefined;
  readonly placeholderPrefix?: string | undefined;
  readonly placeholderSuffix?: string | undefined;
  readonly placeholderSeparator?: string | undefined;
  readonly encoding?: string | undefined;
  readonly sqlMigrationPrefix?: string | undefined;
  readonly sqlMigrationSeparator?: string | undefined;
  readonly sqlMigrationSuffixes?: List | undefined;
  readonly repeatableSqlMigrationPrefix?: string | undefined;
  readonly validateMigrationNaming?: boolean | undefined;
}
