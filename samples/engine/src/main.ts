// The engine alone: no container, and sessions opened by hand.
import { join } from 'node:path';
import { type SqlSession, SqlSessionFactoryBuilder } from 'beanbatis';
import { type BookFilter, BookMapper } from './book-mapper';
import { SqlPrinter } from './sql-printer';

async function show(heading: string, books: BookMapper, filter: BookFilter): Promise<void> {
  console.log(heading);
  for (const { title, publishedIn } of await books.search(filter)) console.log(`  ${title} (${publishedIn})`);
}

async function run(session: SqlSession): Promise<void> {
  const books = session.getMapper(BookMapper);
  await books.createTable();
  await books.insertBatch([
    { title: 'Persuasion', publishedIn: 1817 },
    { title: 'Middlemarch', publishedIn: 1871 },
    { title: 'Dracula', publishedIn: 1897 },
  ]);
  await books.updateById({ id: 1, onLoan: true });
  await session.commit();
  await show('Since 1850, by title:', books, { since: 1850, orderBy: 'title' });

  await books.update({ onLoan: true }, (q) => q.in('id', [2, 3]));
  await session.rollback();
  await show('On loan, after two more loans were rolled back:', books, { onLoan: true });
}

async function main(): Promise<void> {
  const factory = await new SqlSessionFactoryBuilder().build(join(__dirname, '../mybatis-config.xml'), {
    mappers: [BookMapper],
    classes: { SqlPrinter },
  });
  const session = factory.openSession();
  try {
    await run(session);
  } finally {
    await session.close();
    await factory.dataSource.close();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
