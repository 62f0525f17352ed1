import { BaseMapper, Table } from 'beanbatis';
import type { Ticket } from '../model';

@Table('ticket')
export abstract class TicketMapper extends BaseMapper<Ticket> {}
