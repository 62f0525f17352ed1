import { AfterReturning, Aspect, createAnnotation, type JoinPoint } from 'beanbatis';
import { CurrentUser } from './current-user';
import { HistoryMapper } from './mappers/history-mapper';
import type { Ticket } from './model';

/** Marks a method that changes a ticket and returns it. The value is the action that the history shows. */
export const Recorded = createAnnotation<string>();

/** It has no `@Order`, so it runs inside the method's transaction: a change never commits without its history. */
@Aspect()
export class HistoryAspect {
  constructor(
    private readonly history: HistoryMapper,
    private readonly user: CurrentUser,
  ) {}

  @AfterReturning({ decorator: Recorded })
  async record(call: JoinPoint, ticket: Ticket): Promise<void> {
    await this.history.add(ticket.id, call.getAnnotation(Recorded) ?? call.method, this.user.name);
  }
}
