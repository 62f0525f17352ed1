import { Insert, Mapper } from 'beanbatis';

@Mapper()
export abstract class OrderMapper {
  @Insert('insert into orders (id, sku) values (#{id}, #{sku})')
  abstract insert: (order: { id: number; sku: string }) => Promise<number>;
}
