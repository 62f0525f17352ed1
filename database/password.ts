import { ConfigurationError, messageOf } from '../support';
import type { Login, PasswordFunction } from './data-source-options';

/** Gives each new connection its password. No message here shows what the application's function has returned. */
export class PasswordSource {
  readonly #password: string | PasswordFunction | undefined;
  #awaited = 0;

  constructor(password: string | PasswordFunction | undefined) {
    this.#password = password;
  }

  /** Whether a connection is waiting for the application's function, and not for the server. */
  get isAwaited(): boolean {
    return this.#awaited > 0;
  }

  async get({ host, port, username, database }: Login, timeoutMs: number): Promise<string | undefined> {
    const source = this.#password;
    if (typeof source !== 'function') return source;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      const problem = `the password function gave no answer within ${timeoutMs} ms.`;
      timer = setTimeout(() => reject(new ConfigurationError(problem)), timeoutMs);
    });
    this.#awaited++;
    try {
      return await Promise.race([ask(source, { host, port, username, database }), late]);
    } finally {
      this.#awaited--;
      clearTimeout(timer);
    }
  }
}

async function ask(source: PasswordFunction, login: Login): Promise<string> {
  let password: unknown;
  try {
    password = await source(login);
  } catch (cause) {
    throw new ConfigurationError(`the password function failed: ${messageOf(cause)}`, { cause });
  }
  if (typeof password === 'string') return password;
  const kind = password === null || password === undefined ? password : `a value of type ${typeof password}`;
  throw new ConfigurationError(`the password function must give a string, but it gave ${kind}.`);
}
