import { BaseMapper, Table } from 'beanbatis';
import type { Order, OrderLine, OrderWithLines } from '../model';

@Table('shop_order')
export abstract class OrderMapper extends BaseMapper<Order> {
  /** The join is in OrderMapper.xml. */
  abstract findWithLines(id: number): Promise<OrderWithLines>;
}

@Table('shop_order_line', { id: ['orderId', 'sku'] })
export abstract class OrderLineMapper extends BaseMapper<OrderLine, Pick<OrderLine, 'orderId' | 'sku'>> {}
