import {
  type BatchResult,
  type ExecutorType,
  Flush,
  Insert,
  type Isolation,
  type LogLevel,
  Mapper,
  PageRequest,
  type Propagation,
  Select,
  type Slice,
  type StatementKind,
  type TransactionOutcome,
} from 'beanbatis';
import { useEngine } from '../engine/support';
import { describeOn } from '../support/databases';

interface Audit {
  executor: ExecutorType;
  isolation: Isolation;
  level: LogLevel;
  propagation: Propagation;
  kind: StatementKind;
  outcome: TransactionOutcome;
}
/** Only the checker can work this out. */
type Copy<T> = { [K in keyof T]: T[K] };

describeOn(['sqlite'], 'the types of beanbatis in a mapper, under strict', (database) => {
  const engine = useEngine(database);
  const strict = () => engine({}, { strict: true });

  test('a @Flush method gives BatchResult', async () => {
    @Mapper()
    abstract class Notes {
      @Insert('insert into notes values (#{id})') abstract add: (id: number) => Promise<void>;
      @Flush() abstract flush: () => Promise<BatchResult[]>;
      @Flush() abstract copies: () => Promise<Copy<BatchResult>[]>;
    }
    await database.query('create table notes (id int)');
    const { batch, transaction } = strict();
    const notes = batch.getMapper(Notes);
    const results = await transaction(() => notes.add(1).then(() => notes.flush()));
    expect(results).toMatchObject([{ statementId: 'Notes.add', updateCounts: [1] }]);
  });

  test.each(['read', 'checked'] as const)('a union of words takes only its own (%s)', async (method) => {
    const SQL = `select 'BATCH' executor, 'SERIALIZABLE' isolation, #{level} level, 'NESTED' propagation,
      'delete' kind, 'rolledBack' outcome`;
    @Mapper()
    abstract class Audits {
      @Select(SQL) abstract read: (level: string) => Promise<Audit>;
      @Select(SQL) abstract checked: (level: string) => Promise<Copy<Audit>>;
    }
    const audits = strict().template.getMapper(Audits);
    expect(await audits[method]('warn')).toMatchObject({ level: 'warn', outcome: 'rolledBack' });
    await expect(audits[method]('loud')).rejects.toThrow(/loud/);
  });

  test('another of its types is refused with those that serve', () => {
    @Mapper()
    abstract class Slices {
      @Select('select 1') abstract all: () => Promise<Slice<number>[]>;
    }
    const { configuration } = strict();
    configuration.addMapper(Slices);
    expect(() => configuration.validate()).toThrow(/Slice.* can take or give only Page, /);
  });

  test('a Set has each converted value once, in the order of the rows', async () => {
    const SQL = "select '3' n union all select '1' union all select '03'";
    @Mapper()
    abstract class Sets {
      @Select(SQL) abstract all: () => Promise<Set<number>>;
      @Select(SQL) abstract some: (page: PageRequest) => Promise<ReadonlySet<number>>;
      @Select('select 1 n where 0') abstract none: () => Promise<Set<Copy<{ n: string }>>>;
    }
    const sets = strict().template.getMapper(Sets);
    expect([...(await sets.all())]).toEqual([3, 1]);
    expect(await sets.some(PageRequest.of(0, 1))).toEqual(new Set([3]));
    expect(await sets.none()).toEqual(new Set());
  });
});
