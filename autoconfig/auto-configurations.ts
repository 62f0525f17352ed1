import type { Class } from '../support/class';
import { DataSourceAutoConfiguration } from './data-source/data-source-auto-configuration';
import { SqlInitializationAutoConfiguration } from './data-source/sql-initialization-auto-configuration';
import { MybatisAutoConfiguration } from './mybatis/mybatis-auto-configuration';
import { TransactionAutoConfiguration } from './transaction/transaction-auto-configuration';

/** The auto-configurations that come with beanbatis. */
export const AUTO_CONFIGURATIONS: readonly Class[] = [
  DataSourceAutoConfiguration,
  SqlInitializationAutoConfiguration,
  TransactionAutoConfiguration,
  MybatisAutoConfiguration,
];
