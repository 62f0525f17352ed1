import { BootApplication, MapperScan, runApplication, SqlSessionFactory } from 'beanbatis';
import { Ledger } from './ledger';
import { LedgerMapper, UserMapper, UserTable } from './mappers';

@BootApplication()
@MapperScan(UserMapper, UserTable, LedgerMapper)
class Benchmark {}

export async function start(properties: Record<string, unknown>) {
  const context = await runApplication(Benchmark, { args: [], properties });
  const { configuration } = context.getBean(SqlSessionFactory);
  return {
    context,
    configuration,
    users: context.getBean(UserMapper),
    userTable: context.getBean(UserTable),
    ledger: context.getBean(Ledger),
  };
}
