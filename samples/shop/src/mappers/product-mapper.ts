import type { Product, ProductFilter } from '../model';

export abstract class ProductMapper {
  abstract search(filter: ProductFilter): Promise<Product[]>;

  /** False when there is not enough. */
  abstract takeStock(sku: string, quantity: number): Promise<boolean>;
}
