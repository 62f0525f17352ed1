export { PasswordProvider } from './data-source/password-provider';
export { ConfigurationCustomizer } from './mybatis/sql-session-factory-bean';
export { MapperFactoryBean } from './mybatis/mapper-factory-bean';
export { MapperScan, type MapperScanOptions } from './mybatis/mapper-scan';
export { SqlSessionFactoryBean, type SqlSessionFactoryBeanOptions } from './mybatis/sql-session-factory-bean';
export { Transactional, type TransactionalOptions } from './transaction/transactional';
export {
  TransactionalEventListener,
  type TransactionalEventListenerOptions,
} from './transaction/transactional-event-listener';
export { UseDataSource } from './transaction/use-data-source';
export { withTransactions } from './transaction/with-transactions';
