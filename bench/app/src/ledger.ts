import { Service, Transactional } from 'beanbatis';
import { LedgerMapper } from './mappers';
import type { Item, Transfer } from './model';

const CHUNK = 1000;

@Service()
export class Ledger {
  constructor(private readonly mapper: LedgerMapper) {}

  @Transactional()
  async transfer(transfer: Transfer): Promise<void> {
    await this.mapper.debit(transfer.fromId, transfer.amount);
    await this.mapper.credit(transfer.toId, transfer.amount);
    await this.mapper.record(transfer);
  }

  @Transactional()
  async creditEach(ids: number[]): Promise<void> {
    for (const id of ids) await this.mapper.credit(id, 1);
  }

  @Transactional()
  async insertEach(items: Item[]): Promise<void> {
    for (const item of items) await this.mapper.insertOne(item);
  }

  @Transactional()
  async insertMulti(items: Item[]): Promise<void> {
    for (let start = 0; start < items.length; start += CHUNK)
      await this.mapper.insertMany(items.slice(start, start + CHUNK));
  }
}
