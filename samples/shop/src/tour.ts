import { Component } from 'beanbatis';
import { OrderMapper } from './mappers/order-mapper';
import { ProductMapper } from './mappers/product-mapper';
import type { Item } from './model';
import { OrderService, OutOfStockError } from './services/order-service';

@Component()
export class Tour {
  constructor(
    private readonly products: ProductMapper,
    private readonly orders: OrderMapper,
    private readonly service: OrderService,
  ) {}

  async show(): Promise<void> {
    console.log('Coffee for at most 20.00, found with a dynamic filter:');
    const coffee = await this.products.selectList((q) =>
      q.eq('category', 'coffee').le('priceCents', 2000).orderByAsc('sku'),
    );
    for (const product of coffee) {
      console.log(`  ${product.sku} ${product.name}, ${(product.priceCents / 100).toFixed(2)}`);
    }

    const order = await this.orders.findWithLines(1);
    console.log(`\nOrder ${order.id} of ${order.customer}, loaded with its lines in one join:`);
    for (const line of order.lines) console.log(`  ${line.quantity} x ${line.sku}`);

    console.log('\nAn order that commits:');
    await this.tryOrder([{ sku: 'BEAN-1', quantity: 3 }]);

    console.log('\nAn order whose second line fails, after the first has taken its stock:');
    await this.tryOrder([
      { sku: 'BEAN-1', quantity: 2 },
      { sku: 'GEAR-1', quantity: 5 },
    ]);
  }

  private async tryOrder(items: Item[]): Promise<void> {
    console.log(`  before: ${await this.describeState(items)}`);
    try {
      const id = await this.service.place('Station Kiosk', items);
      console.log(`  committed as order ${id}`);
    } catch (error) {
      if (!(error instanceof OutOfStockError)) throw error;
      console.log(`  rolled back: ${error.message}`);
    }
    console.log(`  after:  ${await this.describeState(items)}`);
  }

  private async describeState(items: Item[]): Promise<string> {
    const skus = items.map(({ sku }) => sku);
    const products = await this.products.selectList((q) => q.in('sku', skus).orderByAsc('sku'));
    const stock = products.map((product) => `${product.sku} stock ${product.stock}`);
    return [`orders ${await this.orders.selectCount()}`, ...stock].join(', ');
  }
}
