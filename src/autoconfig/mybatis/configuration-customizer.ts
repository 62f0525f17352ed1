import type { MybatisConfiguration } from '../../mapper/configuration';

/** A bean of this class changes the auto-configured `MybatisConfiguration`, before the mapper XML is added to it. */
export abstract class ConfigurationCustomizer {
  abstract customize(configuration: MybatisConfiguration): void | Promise<void>;
}
