export interface User {
  id: number;
  name: string;
  email: string;
  status: string;
  age: number;
  teamId: number;
  balance: string;
  createdAt: Date;
}

export interface Order {
  id: number;
  sku: string;
  amount: string;
  placedAt: Date;
}

export interface Customer extends Pick<User, 'id' | 'name' | 'email'> {
  orders: Order[];
}

export type Line = Omit<Order, 'placedAt'>;

export interface Buyer extends Pick<User, 'id' | 'name'> {
  lines: Line[];
}

export interface Purchase extends Pick<Order, 'sku' | 'amount'> {
  name: string;
  balance: number;
}

export interface Filter {
  teamIds: number[];
  status: string | null;
  minAge: number | null;
  maxAge: number | null;
  name: string | null;
  minBalance: number | null;
}

export interface Transfer {
  fromId: number;
  toId: number;
  amount: number;
}

export interface Item {
  name: string;
  qty: number;
  price: string;
  createdAt: Date;
}
