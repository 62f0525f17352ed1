export interface Product {
  sku: string;
  name: string;
  category: string;
  priceCents: number;
  stock: number;
}

export interface Order {
  id: number;
  customer: string;
}

export interface OrderWithLines extends Order {
  lines: OrderLine[];
}

export interface OrderLine {
  orderId: number;
  sku: string;
  quantity: number;
}

export type Item = Omit<OrderLine, 'orderId'>;
