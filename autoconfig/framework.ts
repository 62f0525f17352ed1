import { AUTO_CONFIGURATIONS } from './auto-configurations';
import { isMapperType, MapperFactoryBean } from './mybatis/mapper-factory-bean';
import { SqlSessionFactoryBean } from './mybatis/sql-session-factory-bean';
import { SqlSessionTemplate } from './mybatis/sql-session-template';
import type { Framework } from '../container/boot/start-application';
import { isComponent } from '../container/decorators/component';
import { DataSource } from '../database/data-source';
import { DataSourceTransactionManager } from '../database/transaction/transaction-manager';
import { TransactionTemplate } from '../database/transaction/transaction-template';
import { declarationOf } from '../mapper/discovery/declaration-of';
import { isDecoratedMapper } from '../mapper/discovery/mapper-decorator';
import { SqlSessionFactory } from '../mapper/session/sql-session-factory';
import { type Class, lineageOf } from '../support/class';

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
  returnsPromise(type, method) {
    const mapper = lineageOf(type).find(isMapperType);
    const methods = mapper ? declarationOf(mapper).methods : [];
    return methods.some(({ name, returns }) => name === method && returns !== 'cursor');
  },
};
