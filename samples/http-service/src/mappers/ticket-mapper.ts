import type { Page, PageRequest } from 'beanbatis';
import type { Status, Ticket } from '../model';

export abstract class TicketMapper {
  /** The statement has no LIMIT and no count: the `PageRequest` adds both. */
  abstract search(status: Status | undefined, page: PageRequest): Promise<Page<Ticket>>;

  abstract findById(id: number): Promise<Ticket | null>;

  /** Writes the generated key into `ticket.id`. */
  abstract insert(ticket: Ticket): Promise<void>;

  /** False when it was not open. */
  abstract close(id: number): Promise<boolean>;
}
