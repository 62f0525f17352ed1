import { ownValues } from '../../container/annotations';
import type {
  BeanDefinitionRegistry,
  BeanDependency,
  BeanFactoryPostProcessor,
} from '../../container/beans/bean-definition';
import type { BeanEntry } from '../../container/beans/bean-entry';
import type { BeanRegistry } from '../../container/beans/bean-registry';
import { singleCandidate } from '../../container/beans/select-beans';
import { Primary } from '../../container/decorators/bean';
import { componentTokensOf, isComponent } from '../../container/decorators/component';
import { SqlSessionFactory } from '../../mapper/session/sql-session';
import { SqlSessionTemplate } from '../../mapper/session/sql-session-template';
import type { Class } from '../../support';
import { missingDataSource } from '../data-source/missing-data-source';
import { MapperFactoryBean, validateOnce } from './mapper-factory-bean';

/** The mappers of one scan. */
interface MapperGroup {
  readonly types: Set<Class>;
  /** Names the scan in messages. */
  readonly source: string;
  readonly sqlSessionFactoryRef?: string;
  readonly sqlSessionTemplateRef?: string;
  readonly lazy: boolean;
}

/** The bean through which a group's mappers reach their database. There may be none, if a test replaces them all. */
export class MapperSessions {
  constructor(readonly template: SqlSessionTemplate | undefined) {}
}

const groupsByRegistry = new WeakMap<BeanDefinitionRegistry, MapperGroup[]>();

export function mapperGroupsOf(registry: BeanDefinitionRegistry): readonly MapperGroup[] {
  return groupsByRegistry.get(registry) ?? [];
}

/** The bean that serves a group. */
function sessionsBeanOf(registry: BeanDefinitionRegistry, group: MapperGroup): unknown {
  const name = group.sqlSessionTemplateRef ?? group.sqlSessionFactoryRef;
  return name === undefined ? singleCandidate(registry, SqlSessionFactory) : registry.getBeanDefinitions(name)[0];
}

function dependenciesOf({ sqlSessionFactoryRef, sqlSessionTemplateRef }: MapperGroup): BeanDependency[] {
  if (sqlSessionTemplateRef !== undefined) return [{ token: SqlSessionTemplate, qualifier: sqlSessionTemplateRef }];
  if (sqlSessionFactoryRef !== undefined) return [{ token: SqlSessionFactory, qualifier: sqlSessionFactoryRef }];
  return [SqlSessionFactory, SqlSessionTemplate].map((token) => ({ token, required: false }));
}

function registerSessions(registry: BeanDefinitionRegistry, group: MapperGroup, name: string): void {
  registry.registerBeanDefinition({
    name,
    type: MapperSessions,
    dependencies: dependenciesOf(group).map((dependency) => ({ ...dependency, place: group.source })),
    create(sessions?: SqlSessionFactory | SqlSessionTemplate, shared?: SqlSessionTemplate) {
      if (!sessions) return new MapperSessions(undefined);
      const own = sessions instanceof SqlSessionTemplate ? sessions : new SqlSessionTemplate(sessions);
      const { configuration } = own.factory;
      // Mappers refer to each other, and mistakes are told all at once: all are added before any is checked.
      const bean = sessionsBeanOf(registry, group);
      const fellows = mapperGroupsOf(registry).filter((other) => sessionsBeanOf(registry, other) === bean);
      for (const type of fellows.flatMap(({ types }) => [...types])) configuration.addMapper(type);
      validateOnce(configuration);
      return new MapperSessions(shared?.factory === own.factory ? shared : own);
    },
  });
}

/** Settles what only shows once all beans are registered. */
class MapperReconciler implements BeanFactoryPostProcessor {
  readonly #group: MapperGroup;
  readonly #proxies: ReadonlyMap<Class, BeanEntry | undefined>;

  constructor(group: MapperGroup, proxies: ReadonlyMap<Class, BeanEntry | undefined>) {
    this.#group = group;
    this.#proxies = proxies;
  }

  postProcessBeanFactory(registry: BeanRegistry): void {
    for (const [type, proxy] of this.#proxies) {
      const twin = registry.find(type).find((bean) => bean !== proxy && bean.type === type);
      if (twin?.role === 'managed' && isComponent(type)) {
        // In Java a mapper often carries @Repository, which here has made a bean of the bare abstract class.
        registry.remove(twin);
      } else if (twin) {
        if (proxy) registry.remove(proxy);
        this.#group.types.delete(type);
      }
    }
  }
}

/** Registers a bean for each of the group's mappers that no earlier scan has found. */
export function registerMappers(registry: BeanDefinitionRegistry, group: MapperGroup): void {
  const earlier = mapperGroupsOf(registry);
  for (const type of earlier.flatMap(({ types }) => [...types])) group.types.delete(type);
  groupsByRegistry.set(registry, [...earlier, group]);
  const sessionsName = `beanbatis.mapperSessions${earlier.length + 1}`;
  registerSessions(registry, group, sessionsName);

  const proxies = new Map<Class, BeanEntry | undefined>();
  for (const type of group.types) {
    const before = new Set(registry.getBeanDefinitions(type));
    registry.registerBeanDefinition({
      type: MapperFactoryBean,
      objectType: type,
      aliases: componentTokensOf(type),
      primary: ownValues(Primary, type).length > 0,
      lazy: group.lazy,
      dependencies: [sessionsName],
      create({ template }: MapperSessions) {
        if (!template) throw missingDataSource(registry, `${type.name} is a mapper`, 'SqlSessionFactory');
        return new MapperFactoryBean(type as Class<object>, template);
      },
    });
    proxies.set(type, registry.getBeanDefinitions(type).find((bean) => !before.has(bean)) as BeanEntry | undefined);
  }
  registry.registerBeanDefinition({
    name: `beanbatis.mapperReconciler${earlier.length + 1}`,
    type: MapperReconciler,
    create: () => new MapperReconciler(group, proxies),
  });
}
