import type { Classpath } from '../../support';
import { matchesProfiles, type Profiles } from './profiles';
import { randomValue } from './random-values';
import type { Setting } from './setting';

/** The application's configuration and profiles. It is a bean, so it can be injected. */
export class Environment {
  /** The profiles that were switched on. A later one overrides an earlier one. */
  readonly activeProfiles: readonly string[];
  /** @internal */
  readonly settings: Setting;
  /** @internal */
  readonly classpath: Classpath;
  readonly #effectiveProfiles: readonly string[];

  /** @internal */
  constructor(settings: Setting, profiles: Profiles, classpath: Classpath) {
    this.activeProfiles = profiles.active;
    this.settings = settings;
    this.classpath = classpath;
    this.#effectiveProfiles = profiles.effective;
  }

  /** The value of a key in any of its spellings, with placeholders resolved. A list is joined by commas. */
  getProperty(key: string): string | undefined;
  getProperty(key: string, defaultValue: string): string;
  getProperty(key: string, defaultValue?: string): string | undefined {
    const setting = this.settings.at(key);
    return setting.isList
      ? setting.strings().join(',')
      : (setting.text() ?? randomValue(key, 'getProperty') ?? defaultValue);
  }

  /** Whether any of the expressions, such as `dev` or `prod & !eu`, holds. */
  acceptsProfiles(...expressions: string[]): boolean {
    return expressions.some((expression) => matchesProfiles(expression, this.#effectiveProfiles));
  }
}
