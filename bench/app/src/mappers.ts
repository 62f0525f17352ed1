import { BaseMapper, Table } from 'beanbatis';
import type { Buyer, Customer, Filter, Item, Line, Purchase, Transfer, User } from './model';

export abstract class UserMapper {
  abstract byId(id: number): Promise<User | null>;
  abstract search(filter: Filter): Promise<User[]>;
  abstract list(from: number, to: number): Promise<User[]>;
  abstract nested(from: number, to: number): Promise<Customer[]>;
  abstract purchases(id: number): Promise<Purchase[]>;
  abstract buyers(from: number, to: number): Promise<Buyer[]>;
  abstract linesOf(id: number): Promise<Line[]>;
  abstract stream(count: number): AsyncIterable<User>;
}

@Table('bench_users', { columns: { teamId: 'team_id', createdAt: 'created_at' } })
export abstract class UserTable extends BaseMapper<User> {}

export abstract class LedgerMapper {
  abstract debit(id: number, amount: number): Promise<number>;
  abstract credit(id: number, amount: number): Promise<number>;
  abstract record(transfer: Transfer): Promise<number>;
  abstract insertOne(item: Item): Promise<number>;
  abstract insertMany(items: Item[]): Promise<number>;
}
