import { BeanbatisModule } from 'beanbatis/nest';
import { Module } from '@nestjs/common';
import { AccountMapper } from './accounts/account.mapper.js';
import { AccountsModule } from './accounts/accounts.module.js';

@Module({
  imports: [
    // It finds resources/mapper/*.xml by itself, and runs resources/schema.sql on this embedded database.
    BeanbatisModule.forRoot({
      datasource: { url: 'sqlite::memory:' },
      mybatis: { configuration: { strict: true } },
      mappers: [AccountMapper],
    }),
    AccountsModule,
  ],
})
export class AppModule {}
