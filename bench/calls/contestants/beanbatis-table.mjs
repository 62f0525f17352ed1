// The same application and the same select by key, by a BaseMapper in place of XML.
import { start } from '../../app/dist/application.js';

export default async ({ url, poolSize }) => {
  const { context, userTable } = await start({ 'spring.datasource': { url, pool: { max: poolSize } } });
  return { byId: (id) => userTable.selectById(id), close: () => context.close() };
};
