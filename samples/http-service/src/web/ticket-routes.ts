import { Component, PageRequest } from 'beanbatis';
import type { FastifyInstance } from 'fastify';
import type { NewTicket, Status } from '../model';
import { TicketService } from '../ticket-service';

const querystring = {
  type: 'object',
  properties: {
    status: { enum: ['open', 'closed'] },
    sort: { enum: ['id', 'title', 'urgent'], default: 'id' },
    order: { enum: ['asc', 'desc'], default: 'asc' },
    page: { type: 'integer', minimum: 0, maximum: 1_000_000, default: 0 },
    size: { type: 'integer', minimum: 1, maximum: 100, default: 20 },
  },
};

const params = { type: 'object', properties: { id: { type: 'integer' } } };

const body = {
  type: 'object',
  required: ['title'],
  properties: { title: { type: 'string', minLength: 1 }, urgent: { type: 'boolean', default: false } },
};

type Search = { Querystring: { status?: Status; sort: string; order: 'asc' | 'desc'; page: number; size: number } };
type ById = { Params: { id: number } };

@Component()
export class TicketRoutes {
  constructor(private readonly tickets: TicketService) {}

  addTo(http: FastifyInstance): void {
    http.get<Search>('/tickets', { schema: { querystring } }, ({ query }) =>
      this.tickets.search(query.status, PageRequest.of(query.page, query.size, { [query.sort]: query.order })),
    );

    http.get<ById>('/tickets/:id', { schema: { params } }, (request) => this.tickets.show(request.params.id));

    http.post<{ Body: NewTicket }>('/tickets', { schema: { body } }, (request, reply) => {
      reply.code(201);
      return this.tickets.open(request.body);
    });

    http.post<ById>('/tickets/:id/close', { schema: { params } }, (request) => this.tickets.close(request.params.id));
  }
}
