export interface Product {
  sku: string;
  name: string;
  priceCents: number;
  stock: number;
}

export interface ProductFilter {
  category?: string;
  maxPriceCents?: number;
  skus?: string[];
}

export interface Order {
  id: number;
  customer: string;
  lines: OrderLine[];
}

export interface OrderLine {
  sku: string;
  quantity: number;
}
