import { Service, Transactional } from 'beanbatis';
import { OrderLineMapper, OrderMapper } from '../mappers/order-mapper';
import { ProductMapper } from '../mappers/product-mapper';
import type { Item, Order } from '../model';

export class OutOfStockError extends Error {}

@Service()
export class OrderService {
  constructor(
    private readonly orders: OrderMapper,
    private readonly lines: OrderLineMapper,
    private readonly products: ProductMapper,
  ) {}

  /** Gives the id of the order. */
  @Transactional()
  async place(customer: string, items: Item[]): Promise<number> {
    const order = { customer } as Order;
    await this.orders.insert(order); // sets order.id
    await this.lines.insertBatch(items.map((item) => ({ ...item, orderId: order.id })));
    for (const { sku, quantity } of items) {
      if (!(await this.products.takeStock(sku, quantity))) throw new OutOfStockError(`not enough of ${sku}`);
    }
    return order.id;
  }
}
