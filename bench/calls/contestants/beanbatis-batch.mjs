// The same application and the same loop of single inserts, with `mybatis.executor-type: BATCH`.
import { start } from '../../app/dist/application.js';

export default async ({ url, poolSize }) => {
  const { context, ledger } = await start({
    'spring.datasource': { url, pool: { max: poolSize } },
    'mybatis.executor-type': 'BATCH',
  });
  return { insertEach: (items) => ledger.insertEach(items), close: () => context.close() };
};
