import { type Page, type PageRequest, Service, Transactional } from 'beanbatis';
import { AlreadyClosedError, NoSuchTicketError } from './errors';
import { Recorded } from './history-aspect';
import { HistoryMapper } from './mappers/history-mapper';
import { TicketMapper } from './mappers/ticket-mapper';
import type { HistoryEntry, NewTicket, Status, Ticket } from './model';

@Service()
export class TicketService {
  constructor(
    private readonly tickets: TicketMapper,
    private readonly history: HistoryMapper,
  ) {}

  @Transactional({ readOnly: true })
  async search(status: Status | undefined, page: PageRequest): Promise<Page<Ticket>> {
    return this.tickets.search(status, page);
  }

  @Transactional({ readOnly: true })
  async show(id: number): Promise<Ticket & { history: HistoryEntry[] }> {
    return { ...(await this.#find(id)), history: await this.history.findByTicket(id) };
  }

  @Transactional()
  @Recorded('opened')
  async open({ title, urgent }: NewTicket): Promise<Ticket> {
    const ticket: Ticket = { id: 0, title, status: 'open', urgent };
    await this.tickets.insert(ticket);
    return ticket;
  }

  @Transactional()
  @Recorded('closed')
  async close(id: number): Promise<Ticket> {
    const ticket = await this.#find(id);
    if (!(await this.tickets.close(id))) throw new AlreadyClosedError(`Ticket ${id} is already closed.`);
    return { ...ticket, status: 'closed' };
  }

  async #find(id: number): Promise<Ticket> {
    const ticket = await this.tickets.findById(id);
    if (!ticket) throw new NoSuchTicketError(`There is no ticket ${id}.`);
    return ticket;
  }
}
