export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'off'] as const;

/** How much a logger writes, from everything to nothing. */
export type LogLevel = (typeof LOG_LEVELS)[number];

/** One line of the log. */
export interface LogRecord {
  readonly level: Exclude<LogLevel, 'off'>;
  /** A dotted name: `beanbatis.container`, or a statement's id. */
  readonly logger: string;
  readonly message: string;
  readonly error?: unknown;
}

/** The arguments of `configureLogging`. What is left out stays as it is. */
export interface LoggingOptions {
  /** Replaces all levels. A name covers the names below it, and `root` the rest; the default is `info`. */
  readonly levels?: Readonly<Record<string, LogLevel>>;
  /** Takes the records that pass their level. `null` restores the default, which writes to standard error. */
  readonly write?: ((record: LogRecord) => void) | null;
}

function writeToStandardError({ level, logger, message, error }: LogRecord): void {
  const line = `${new Date().toISOString()} ${level.toUpperCase().padEnd(5)} ${logger}: ${message}`;
  console.error('%s', line, ...(error === undefined ? [] : [error]));
}

let levels = new Map<string, LogLevel>();
let write = writeToStandardError;

/** Sets the levels and the destination of the log, for the whole process. */
export function configureLogging(options: LoggingOptions): void {
  if (options.write !== undefined) write = options.write ?? writeToStandardError;
  if (options.levels) {
    levels = new Map(Object.entries(options.levels).map(([name, level]) => [name.toLowerCase(), level]));
  }
}

function levelOf(name: string): LogLevel {
  const parentEnd = name.lastIndexOf('.');
  return levels.get(name) ?? (parentEnd < 0 ? (levels.get('root') ?? 'info') : levelOf(name.slice(0, parentEnd)));
}

export class Logger {
  readonly #name: string;
  #levelsSeen: unknown;
  #threshold = 0;

  constructor(name: string) {
    this.#name = name;
  }

  isEnabled(level: LogRecord['level']): boolean {
    if (this.#levelsSeen !== levels) {
      this.#levelsSeen = levels;
      this.#threshold = LOG_LEVELS.indexOf(levelOf(this.#name.toLowerCase()));
    }
    return LOG_LEVELS.indexOf(level) >= this.#threshold;
  }

  log(level: LogRecord['level'], message: string, error?: unknown): void {
    if (this.isEnabled(level)) write({ level, logger: this.#name, message, ...(error !== undefined && { error }) });
  }
}
