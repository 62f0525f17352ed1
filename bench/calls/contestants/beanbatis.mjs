// The application in bench/app, booted on default settings.
import { start } from '../../app/dist/application.js';

export default async ({ url, poolSize }) => {
  const { context, users, ledger, configuration } = await start({
    'spring.datasource': { url, pool: { max: poolSize } },
  });
  const search = configuration.getMappedStatement('bench.UserMapper.search');
  return {
    byId: (id) => users.byId(id),
    search: (filter) => users.search(filter),
    list: (from) => users.list(from, from + 999),
    nested: (from) => users.nested(from, from + 99),
    purchases: (id) => users.purchases(id),
    buyers: (from) => users.buyers(from, from + 99),
    transfer: (transfer) => ledger.transfer(transfer),
    searchSql: (filter) => search.getBoundSql(filter),
    insertEach: (items) => ledger.insertEach(items),
    insertMulti: (items) => ledger.insertMulti(items),
    close: () => context.close(),
  };
};
