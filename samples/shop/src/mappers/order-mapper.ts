import { BaseMapper, Table } from 'beanbatis';
import type { Order, OrderLine } from '../model';

@Table('shop_order', { exclude: ['lines'] })
export abstract class OrderMapper extends BaseMapper<Order> {
  /** The join is in OrderMapper.xml. */
  abstract findWithLines(id: number): Promise<Order>;
}

@Table('shop_order_line', { id: ['orderId', 'sku'] })
export abstract class OrderLineMapper extends BaseMapper<OrderLine, Pick<OrderLine, 'orderId' | 'sku'>> {}
