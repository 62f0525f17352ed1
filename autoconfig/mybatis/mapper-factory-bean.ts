import type { FactoryBean, InitializingBean } from '../../container/beans/bean-definition';
import type { MapperDeclaration } from '../../declarations/declared-type';
import type { MybatisConfiguration } from '../../mapper/configuration';
import { declarationOf } from '../../mapper/discovery/declaration-of';
import { SqlSessionFactory } from '../../mapper/session/sql-session';
import { SqlSessionTemplate } from '../../mapper/session/sql-session-template';
import { type Class, ConfigurationError, lineageOf } from '../../support';

const mapperTypes = new WeakSet<Class>();
const validated = new WeakSet<object>();

/** @internal How a method is declared, if a `MapperFactoryBean` implements its class. */
export function mapperMethodOf(type: Class, name: string): MapperDeclaration['methods'][number] | undefined {
  const mapper = lineageOf(type).find((base) => mapperTypes.has(base));
  return mapper && declarationOf(mapper).methods.find((method) => method.name === name);
}

/** @internal Validates a configuration, unless nothing has been added to it since the last time. */
export function validateOnce(configuration: MybatisConfiguration): void {
  if (validated.has(configuration.compilation)) return;
  configuration.validate();
  validated.add(configuration.compilation);
}

/** Makes the bean of one mapper. `@MapperScan` registers one for each mapper that it finds. */
export class MapperFactoryBean<T extends object> implements FactoryBean<T>, InitializingBean {
  readonly #type: Class<T>;
  readonly #template: SqlSessionTemplate;

  constructor(type: Class<T>, sessions: SqlSessionFactory | SqlSessionTemplate) {
    if (!(sessions instanceof SqlSessionFactory || sessions instanceof SqlSessionTemplate)) {
      throw new ConfigurationError(
        'MapperFactoryBean takes a mapper, and a SqlSessionFactory or a SqlSessionTemplate.',
      );
    }
    this.#type = type;
    this.#template = sessions instanceof SqlSessionFactory ? new SqlSessionTemplate(sessions) : sessions;
  }

  /** Adds the mapper to the factory's configuration, and checks that each of its methods has a statement. */
  afterPropertiesSet(): void {
    const { configuration } = this.#template.factory;
    configuration.addMapper(this.#type);
    validateOnce(configuration);
  }

  getObject(): T {
    mapperTypes.add(this.#type);
    return this.#template.getMapper(this.#type);
  }

  getObjectType(): Class<T> {
    return this.#type;
  }
}
