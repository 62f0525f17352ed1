import type { Login } from '../../database/data-source-options';

/** A bean of this class gives the password of each new connection, to every server for which none is configured. */
export abstract class PasswordProvider {
  /** Makes `implements` a compile error: it leaves nothing at run time, and such a provider would never be called. */
  declare private readonly mustBeExtended: never;

  abstract getPassword(login: Login): string | Promise<string>;
}
