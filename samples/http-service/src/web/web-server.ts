import { ApplicationContext, Component } from 'beanbatis';
import fastify, { type FastifyInstance, type RouteOptions } from 'fastify';
import { CurrentUser } from '../current-user';
import { handleError } from './error-handler';
import { ServerProperties } from './server-properties';
import { TicketRoutes } from './ticket-routes';

@Component()
export class WebServer {
  readonly http: FastifyInstance;
  #stopping = false;

  constructor(
    private readonly context: ApplicationContext,
    private readonly user: CurrentUser,
    private readonly properties: ServerProperties,
    routes: TicketRoutes,
  ) {
    this.http = fastify({ logger: { level: properties.logLevel } });
    this.http.setErrorHandler(handleError);
    this.http.addHook('onRoute', (route) => this.#giveRequestScope(route));
    this.http.addHook('onSend', async (_request, reply) => {
      // A connection that is kept alive would hold the shutdown up.
      if (this.#stopping) reply.header('connection', 'close');
    });
    routes.addTo(this.http);
  }

  /** Gives the address. */
  listen(): Promise<string> {
    // On SIGTERM the database stays open until the last request has been answered.
    this.context.beforeClose(() => this.#drain());
    return this.http.listen({ host: this.properties.host, port: this.properties.port });
  }

  /** Takes no more requests, and lets the running ones finish. */
  async #drain(): Promise<void> {
    this.#stopping = true;
    await this.http.close();
  }

  #giveRequestScope(route: RouteOptions): void {
    const { handler } = route;
    route.handler = (request, reply) =>
      this.context.runInRequestScope(() => {
        const name = request.headers['x-user'];
        if (typeof name === 'string') this.user.signIn(name);
        return handler.call(this.http, request, reply);
      });
  }
}
