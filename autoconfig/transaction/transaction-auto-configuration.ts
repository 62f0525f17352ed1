import { ApplicationContext } from '../../container/application-context';
import { registrar, type RegistrarContext } from '../../container/boot/registrar';
import { AutoConfiguration } from '../../container/decorators/application';
import { Bean } from '../../container/decorators/bean';
import { ConditionalOnMissingBean, ConditionalOnSingleCandidate } from '../../container/decorators/conditions';
import { Autowired } from '../../container/decorators/injection';
import { DataSource } from '../../database/data-source';
import { DataSourceTransactionManager, TransactionTemplate } from '../../database/transaction/transaction-manager';
import { managerBeans } from './managers';
import { TRANSACTION_ORDER, TransactionAdvisor } from './transaction-advisor';
import { USE_DATA_SOURCE_ORDER, UseDataSourceAdvisor } from './use-data-source';

function registerAdvisors({ registry }: RegistrarContext): void {
  registry.registerBeanDefinition({
    name: 'beanbatis.transactionAdvisor',
    type: TransactionAdvisor,
    order: TRANSACTION_ORDER,
    dependencies: [ApplicationContext],
    create: (context: ApplicationContext) => new TransactionAdvisor(managerBeans(registry, context)),
  });
  registry.registerBeanDefinition({
    name: 'beanbatis.useDataSourceAdvisor',
    type: UseDataSourceAdvisor,
    order: USE_DATA_SOURCE_ORDER,
    dependencies: [ApplicationContext],
    create: (context: ApplicationContext) =>
      new UseDataSourceAdvisor(() =>
        Promise.all(registry.getBeanDefinitions(DataSource).map(({ name }) => context.getBeanAsync(DataSource, name))),
      ),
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
