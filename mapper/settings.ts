import { ConfigurationError, didYouMean } from '../support';

/** SIMPLE and REUSE send each write at once; BATCH holds writes back until a flush. */
export type ExecutorType = 'SIMPLE' | 'REUSE' | 'BATCH';

/** The engine's settings, under the names that they have in MyBatis. */
export interface MybatisSettings {
  /** Whether columns that no mapping names fill properties. PARTIAL leaves out statements with nested result maps. */
  readonly autoMappingBehavior: 'NONE' | 'PARTIAL' | 'FULL';
  /** What to do with a column that matches no field of a type whose fields are known. */
  readonly autoMappingUnknownColumnBehavior: 'NONE' | 'WARNING' | 'FAILING';
  /** Fill a constructor's parameters from columns only by name, never by position. */
  readonly argNameBasedConstructorAutoMapping: boolean;
  /** Send the nested selects of one level in one round trip. */
  readonly bulkNestedSelects: boolean;
  /** `false` turns every `<cache>` off. */
  readonly cacheEnabled: boolean;
  /** NULL also overwrites a class field's initial value, and stays in a `map`. */
  readonly callSettersOnNulls: boolean;
  /** The type handler for declared enums that name none, such as `EnumOrdinalTypeHandler`. */
  readonly defaultEnumTypeHandler: string | undefined;
  readonly defaultExecutorType: ExecutorType;
  /** How many rows a cursor reads at a time. */
  readonly defaultFetchSize: number | undefined;
  /** In seconds. */
  readonly defaultStatementTimeout: number | undefined;
  /** How long a session remembers what a select returned. */
  readonly localCacheScope: 'STATEMENT' | 'SESSION';
  /** Goes before a statement's id in the name of its logger. */
  readonly logPrefix: string | undefined;
  /** Log the bound values with each statement. */
  readonly logValues: boolean;
  /** The column `created_at` fills the property `createdAt`. */
  readonly mapUnderscoreToCamelCase: boolean;
  /** A `<foreach>` over null gives nothing instead of an error. */
  readonly nullableOnForEach: boolean;
  /** A row of only NULLs gives an object instead of null. */
  readonly returnInstanceForEmptyRow: boolean;
  /** Refuse to stream nested result maps unless the statement is `resultOrdered`. */
  readonly safeResultHandlerEnabled: boolean;
  /** Refuse RowBounds on nested result maps. */
  readonly safeRowBoundsEnabled: boolean;
  readonly shrinkWhitespacesInSql: boolean;
  /** Statements that take at least this long are logged as warnings. */
  readonly slowQueryThresholdMs: number | undefined;
  /** What `validate()` would log as a warning is an error. */
  readonly strict: boolean;
  /** `raw` lets `${}` insert any text, as MyBatis does. */
  readonly textSubstitution: 'safe' | 'raw';
  /** The default of an insert's `useGeneratedKeys`. */
  readonly useGeneratedKeys: boolean;
}

interface Setting<T> {
  /** An array lists the allowed words. */
  readonly kind: 'boolean' | 'number' | 'string' | readonly string[];
  readonly default: T;
}

const ON: Setting<boolean> = { kind: 'boolean', default: true };
const OFF: Setting<boolean> = { kind: 'boolean', default: false };
const TEXT: Setting<undefined> = { kind: 'string', default: undefined };
const NUMBER: Setting<undefined> = { kind: 'number', default: undefined };

export const SETTINGS: { readonly [K in keyof MybatisSettings]: Setting<MybatisSettings[K]> } = {
  autoMappingBehavior: { kind: ['NONE', 'PARTIAL', 'FULL'], default: 'PARTIAL' },
  autoMappingUnknownColumnBehavior: { kind: ['NONE', 'WARNING', 'FAILING'], default: 'NONE' },
  argNameBasedConstructorAutoMapping: OFF,
  bulkNestedSelects: ON,
  cacheEnabled: ON,
  callSettersOnNulls: OFF,
  defaultEnumTypeHandler: TEXT,
  defaultExecutorType: { kind: ['SIMPLE', 'REUSE', 'BATCH'], default: 'SIMPLE' },
  defaultFetchSize: NUMBER,
  defaultStatementTimeout: NUMBER,
  localCacheScope: { kind: ['STATEMENT', 'SESSION'], default: 'STATEMENT' },
  logPrefix: TEXT,
  logValues: OFF,
  mapUnderscoreToCamelCase: OFF,
  nullableOnForEach: OFF,
  returnInstanceForEmptyRow: OFF,
  safeResultHandlerEnabled: ON,
  safeRowBoundsEnabled: OFF,
  shrinkWhitespacesInSql: OFF,
  slowQueryThresholdMs: NUMBER,
  strict: OFF,
  textSubstitution: { kind: ['safe', 'raw'], default: 'safe' },
  useGeneratedKeys: OFF,
};

/** MyBatis settings that configure something only Java has. They are accepted, so that a config file moves over as it is. */
export const SETTINGS_WITHOUT_EFFECT: readonly string[] = [
  'aggressiveLazyLoading',
  'configurationFactory',
  'defaultResultSetType',
  'defaultScriptingLanguage',
  'defaultSqlProviderType',
  'jdbcTypeForNull',
  'lazyLoadTriggerMethods',
  'lazyLoadingEnabled',
  'logImpl',
  'multipleResultSetsEnabled',
  'proxyFactory',
  'useActualParamName',
  'useColumnLabel',
  'vfsImpl',
];

export const DEFAULT_SETTINGS = Object.fromEntries(
  Object.entries(SETTINGS).map(([key, setting]) => [key, setting.default]),
) as unknown as MybatisSettings;

/** Checks a setting's value, which may be text from a file. Gives nothing for a setting that has no effect. */
export function parseSetting(key: string, value: unknown): Partial<MybatisSettings> {
  if (SETTINGS_WITHOUT_EFFECT.includes(key)) return {};
  if (!Object.hasOwn(SETTINGS, key)) {
    const hint = didYouMean(key, [...Object.keys(SETTINGS), ...SETTINGS_WITHOUT_EFFECT]);
    throw new ConfigurationError(`There is no MyBatis setting named ${key}.${hint}`);
  }
  const { kind } = SETTINGS[key as keyof MybatisSettings];
  const parsed = parseValue(kind, String(value).trim());
  if (parsed !== undefined) return { [key]: parsed };
  const expected = { boolean: 'true or false', number: 'a number, zero or more', string: 'text' };
  const wanted = typeof kind === 'string' ? expected[kind] : `one of ${kind.join(', ')}`;
  throw new ConfigurationError(`The setting ${key} must be ${wanted}, but is "${String(value)}".`);
}

function parseValue(kind: Setting<unknown>['kind'], text: string): unknown {
  switch (kind) {
    case 'boolean':
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
    case 'number':
      return /^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
    case 'string':
      return text;
    default:
      return kind.find((word) => word.toLowerCase() === text.toLowerCase());
  }
}
