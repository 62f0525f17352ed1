import { Body, Controller, Get, HttpCode, Param, ParseIntPipe, Post } from '@nestjs/common';
import type { Account } from './account.mapper.js';
import { AccountsService } from './accounts.service.js';

@Controller('accounts')
export class AccountsController {
  constructor(private readonly accounts: AccountsService) {}

  @Get()
  list(): Promise<Account[]> {
    return this.accounts.list();
  }

  @Post(':from/transfers/:to')
  @HttpCode(204)
  transfer(
    @Param('from') from: string,
    @Param('to') to: string,
    @Body('amount', ParseIntPipe) amount: number,
  ): Promise<void> {
    return this.accounts.transfer(from, to, amount);
  }
}
