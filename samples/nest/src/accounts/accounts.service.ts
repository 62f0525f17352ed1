import { BadRequestException, ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { Transactional } from 'beanbatis';
import { type Account, AccountMapper } from './account.mapper.js';

@Injectable()
export class AccountsService {
  constructor(private readonly accounts: AccountMapper) {}

  list(): Promise<Account[]> {
    return this.accounts.findAll();
  }

  /** When the deposit fails, the withdrawal is undone. */
  @Transactional()
  async transfer(from: string, to: string, amount: number): Promise<void> {
    if (amount <= 0) throw new BadRequestException('The amount must be positive.');
    if (!(await this.accounts.withdraw(from, amount))) throw new ConflictException(`${from} cannot pay ${amount}.`);
    if (!(await this.accounts.deposit(to, amount))) throw new NotFoundException(`There is no account ${to}.`);
  }
}
