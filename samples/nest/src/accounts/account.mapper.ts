export interface Account {
  name: string;
  balance: number;
}

/** Its SQL is in resources/mapper/AccountMapper.xml. A write gives whether it found its row. */
export abstract class AccountMapper {
  abstract findAll(): Promise<Account[]>;
  abstract withdraw(name: string, amount: number): Promise<boolean>;
  abstract deposit(name: string, amount: number): Promise<boolean>;
}
