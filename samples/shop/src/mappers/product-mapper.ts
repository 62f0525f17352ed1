import { BaseMapper, Table, Update } from 'beanbatis';
import type { Product } from '../model';

@Table('shop_product', { id: 'sku' })
export abstract class ProductMapper extends BaseMapper<Product, string> {
  /** False when there is not enough. */
  @Update('update shop_product set stock = stock - #{quantity} where sku = #{sku} and stock >= #{quantity}')
  abstract takeStock: (sku: string, quantity: number) => Promise<boolean>;
}
