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
    return this.tickets.selectPage(page, (q) => q.when(status, (q, wanted) => q.eq('status', wanted)));
  }

  @Transactional({ readOnly: true })
  async show(id: number): Promise<Ticket & { history: HistoryEntry[] }> {
    return { ...(await this.#find(id)), history: await this.history.findByTicket(id) };
  }

  @Transactional()
  @Recorded('opened')
  async open({ title, urgent }: NewTicket): Promise<Ticket> {
    const ticket = { title, status: 'open', urgent } as Ticket;
    await this.tickets.insert(ticket); // sets ticket.id
    return ticket;
  }

  @Transactional()
  @Recorded('closed')
  async close(id: number): Promise<Ticket> {
    const ticket = await this.#find(id);
    const closed = await this.tickets.update({ status: 'closed' }, (q) => q.eq('id', id).eq('status', 'open'));
    if (closed === 0) throw new AlreadyClosedError(`Ticket ${id} is already closed.`);
    return { ...ticket, status: 'closed' };
  }

  async #find(id: number): Promise<Ticket> {
    const ticket = await this.tickets.selectById(id);
    if (!ticket) throw new NoSuchTicketError(`There is no ticket ${id}.`);
    return ticket;
  }
}
