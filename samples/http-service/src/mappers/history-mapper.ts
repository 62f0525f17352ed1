import { Insert, Select } from 'beanbatis';
import type { HistoryEntry } from '../model';

export abstract class HistoryMapper {
  @Insert('insert into ticket_history (ticket_id, action, done_by) values (#{ticketId}, #{action}, #{doneBy})')
  abstract add: (ticketId: number, action: string, doneBy: string) => Promise<void>;

  @Select('select action, done_by from ticket_history where ticket_id = #{ticketId} order by id')
  abstract findByTicket: (ticketId: number) => Promise<HistoryEntry[]>;
}
