// The same application and the same loops of single writes, with `mybatis.executor-type: BATCH`.
import { start } from '../../app/dist/application.js';

export default async ({ url, poolSize }) => {
  const { context, ledger } = await start({
    'spring.datasource': { url, pool: { max: poolSize } },
    'mybatis.executor-type': 'BATCH',
  });
  return {
    insertEach: (items) => ledger.insertEach(items),
    creditEach: (ids) => ledger.creditEach(ids),
    close: () => context.close(),
  };
};
