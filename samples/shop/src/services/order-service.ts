import { Service, Transactional } from 'beanbatis';
import { OrderMapper } from '../mappers/order-mapper';
import { ProductMapper } from '../mappers/product-mapper';
import type { Order, OrderLine } from '../model';

export class OutOfStockError extends Error {}

@Service()
export class OrderService {
  constructor(
    private readonly orders: OrderMapper,
    private readonly products: ProductMapper,
  ) {}

  @Transactional()
  async place(customer: string, lines: OrderLine[]): Promise<Order> {
    const order = { id: 0, customer, lines };
    await this.orders.insert(order);
    await this.orders.insertLines(order.id, lines);
    for (const { sku, quantity } of lines) {
      if (!(await this.products.takeStock(sku, quantity))) throw new OutOfStockError(`not enough of ${sku}`);
    }
    return order;
  }
}
