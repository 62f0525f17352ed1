import type { MybatisConfiguration } from '../../mapper/configuration';

/** A bean of this class changes the auto-configured `MybatisConfiguration`, before the mapper XML is added to it. */
export abstract class ConfigurationCustomizer {
  /** Makes `implements` a compile error: it leaves nothing at run time, and such a customizer would never be called. */
  declare private readonly mustBeExtended: never;

  abstract customize(configuration: MybatisConfiguration): void | Promise<void>;
}
