import { BootApplication, ConfigurationError, MapperScan, PageRequest, runApplication } from 'beanbatis';

const { manifest } = require('./fixtures/format-1/manifest');
const { model } = require('./fixtures/format-1/modules');

@BootApplication()
@MapperScan('./mappers')
class App {}

const start = (given: never) =>
  runApplication(App, { manifest: given, args: [], properties: { 'spring.datasource.url': 'sqlite::memory:' } });

test('a stored manifest of format 1 boots, and its declarations hold', async () => {
  const context = await start(manifest as never);
  try {
    const { books } = context.getBean<{ books: Record<string, (...args: unknown[]) => Promise<never>> }>('library');
    const book = await books.find(1n);
    expect(book).toBeInstanceOf(model.Book);
    expect({ ...(book as object) }).toEqual({
      id: 1n,
      title: 'Émile',
      inStock: true,
      printed: new Date('2020-01-02'),
      cover: Buffer.from([1]),
      binding: 2,
    });
    expect(await books.find(3n)).toBeUndefined();
    expect(await books.titles(1, 2)).toEqual(['Émile', 'Candide']);
    expect([...(await books.byId())]).toContainEqual(['2', { id: '2', in_stock: '0' }]);
    expect(await books.page(PageRequest.of(1, 1))).toMatchObject({ content: [{ id: 2, inStock: false }] });
  } finally {
    await context.close();
  }
});

test('a stored manifest of format 2 boots, with its table mapper', async () => {
  const context = await start(require('./fixtures/format-2/manifest').manifest as never);
  try {
    const shelves = context.getBean<Record<string, (...args: unknown[]) => Promise<never>>>('shelfMapper');
    await shelves.insert({ code: 'A1', isFull: true });
    expect(await shelves.selectById('A1')).toEqual({ code: 'A1', isFull: true });
    expect(await shelves.firstCode()).toBe('A1');
  } finally {
    await context.close();
  }
});

test.each([
  ['a later format', { ...manifest, format: 3 }, 'has format 3, and this release of beanbatis reads formats 1 and 2'],
  ['the module in place of its export', { manifest }, 'is not a manifest'],
  ['a part missing', { ...manifest, objects: undefined }, 'has no objects'],
  ['an entry missing', { ...manifest, objects: [] }, 'refers to an entry that it lacks'],
  [
    'a mapper that is gone',
    { ...manifest, mappers: [{ ...manifest.mappers[0], export: 'Gone' }] },
    'expects src/mappers/book-mapper.ts to export the class Gone',
  ],
])('%s is refused', async (_, given, message) => {
  await expect(start(given as never)).rejects.toThrow(ConfigurationError);
  await expect(start(given as never)).rejects.toThrow(message);
});
