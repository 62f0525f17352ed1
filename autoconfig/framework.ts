import type { Framework } from '../container/boot/start-application';
import { isComponent } from '../container/decorators/component';
import { DataSource } from '../database/data-source';
import { DataSourceTransactionManager, TransactionTemplate } from '../database/transaction/transaction-manager';
import { isDecoratedMapper } from '../mapper/discovery/mapper-decorator';
import { SqlSessionFactory } from '../mapper/session/sql-session';
import { SqlSessionTemplate } from '../mapper/session/sql-session-template';
import { type Class, lineageOf } from '../support';
import { DataSourceAutoConfiguration } from './data-source/data-source-auto-configuration';
import { SqlInitializationAutoConfiguration } from './data-source/sql-initialization-auto-configuration';
import { explainInjection } from './explain-injection';
import { MapperFactoryBean, mapperMethodOf } from './mybatis/mapper-factory-bean';
import { MybatisAutoConfiguration } from './mybatis/mybatis-auto-configuration';
import { SqlSessionFactoryBean } from './mybatis/sql-session-factory-bean';
import { TransactionAutoConfiguration } from './transaction/transaction-auto-configuration';

const AUTO_CONFIGURATIONS = [
  DataSourceAutoConfiguration,
  SqlInitializationAutoConfiguration,
  TransactionAutoConfiguration,
  MybatisAutoConfiguration,
];

const INFRASTRUCTURE = new Set<Class>([
  ...AUTO_CONFIGURATIONS,
  DataSource,
  DataSourceTransactionManager,
  TransactionTemplate,
  SqlSessionFactory,
  SqlSessionFactoryBean,
  SqlSessionTemplate,
  MapperFactoryBean,
]);

/** What the container, which knows no SQL, is told about the other layers. */
export const FRAMEWORK: Framework = {
  autoConfigurations: AUTO_CONFIGURATIONS,
  isClaimed: (type) => isDecoratedMapper(type) && !isComponent(type),
  isInfrastructure: (type) => lineageOf(type).some((base) => INFRASTRUCTURE.has(base)),
  explainInjection,
  returnsPromise(type, name) {
    const method = mapperMethodOf(type, name);
    return method !== undefined && method.returns !== 'cursor';
  },
};
