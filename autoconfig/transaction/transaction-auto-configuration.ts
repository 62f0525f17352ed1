import { ApplicationContext } from '../../container/application-context';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import { Bean } from '../../container/decorators/bean';
import { ConditionalOnMissingBean, ConditionalOnSingleCandidate } from '../../container/decorators/conditions';
import { Autowired } from '../../container/decorators/injection';
import { DataSource } from '../../database/data-source';
import { DataSourceTransactionManager, TransactionTemplate } from '../../database/transaction/transaction-manager';
import { TransactionAdvisor } from './transaction-advisor';
import { UseDataSourceAdvisor } from './use-data-source';

/** Aspects with a lower `@Order` run around the transaction, and the others inside it. */
const TRANSACTION_ORDER = 0;

function registerAdvisors({ registry }: RegistrarContext): void {
  registry.registerBeanDefinition({
    name: 'beanbatis.transactionAdvisor',
    type: TransactionAdvisor,
    order: TRANSACTION_ORDER,
    dependencies: [ApplicationContext],
    create: (context: ApplicationContext) => new TransactionAdvisor(registry, context),
  });
  // The data source must be chosen before a transaction begins on it.
  registry.registerBeanDefinition({
    name: 'beanbatis.useDataSourceAdvisor',
    type: UseDataSourceAdvisor,
    order: Number.MIN_SAFE_INTEGER,
    dependencies: [ApplicationContext],
    create: (context: ApplicationContext) => new UseDataSourceAdvisor(registry, context),
  });
}

@AutoConfiguration({ name: 'TransactionAutoConfiguration', after: ['DataSourceAutoConfiguration'] })
@registrar(registerAdvisors)
export class TransactionAutoConfiguration {
  @Bean(DataSourceTransactionManager)
  @ConditionalOnMissingBean()
  @ConditionalOnSingleCandidate(DataSource)
  transactionManager(@Autowired(DataSource) dataSource: DataSource): DataSourceTransactionManager {
    return new DataSourceTransactionManager(dataSource);
  }

  @Bean(TransactionTemplate)
  @ConditionalOnMissingBean()
  @ConditionalOnSingleCandidate(DataSourceTransactionManager)
  transactionTemplate(
    @Autowired(DataSourceTransactionManager) manager: DataSourceTransactionManager,
  ): TransactionTemplate {
    return new TransactionTemplate(manager);
  }
}
