import { Select } from 'beanbatis';
import type { Order, OrderLine } from '../model';

export abstract class OrderMapper {
  abstract findById(id: number): Promise<Order>;

  /** Writes the generated key into `order.id`. */
  abstract insert(order: Order): Promise<void>;

  abstract insertLines(orderId: number, lines: OrderLine[]): Promise<void>;

  @Select('select count(*) from shop_order')
  abstract count: () => Promise<number>;
}
