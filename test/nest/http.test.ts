import {
  Controller,
  HttpCode,
  Inject,
  Injectable,
  Module,
  Param,
  Post,
  Scope,
  SetMetadata,
  UseGuards,
  UseInterceptors,
  UsePipes,
} from '@nestjs/common';
import { Reflector, REQUEST } from '@nestjs/core';
import { map } from 'rxjs';
import { currentTransaction, DataSource, Transactional } from 'beanbatis';
import { database, Ledger, serve } from './application';
import { EntryMapper } from './fixtures/entry-mapper';

@Injectable()
class RoleGuard {
  constructor(readonly reflector: Reflector) {}

  @Transactional({ readOnly: true })
  async canActivate(context) {
    const isInRole =
      context.switchToHttp().getRequest().headers.role === this.reflector.get('role', context.getHandler());
    return isInRole && currentTransaction()?.isReadOnly === true;
  }
}

class Envelope {
  intercept(_context, next) {
    return next.handle().pipe(map((data) => ({ data })));
  }
}

const split = { transform: (text: string) => text.split(',').map(Number) };

test.each([
  ['singleton', Scope.DEFAULT],
  ['request-scoped', Scope.REQUEST],
])("a %s controller is transactional beside Nest's decorators, in either order", async (_, scope) => {
  @Controller({ scope })
  class Entries {
    readonly #entries: EntryMapper;

    constructor(entries: EntryMapper) {
      this.#entries = entries;
    }

    @Transactional()
    @Post('first/:ids')
    @HttpCode(202)
    @SetMetadata('role', 'clerk')
    @UseGuards(RoleGuard)
    @UseInterceptors(Envelope)
    @UsePipes(split)
    async first(@Param('ids') ids: number[]) {
      return this.#add(ids);
    }

    @Post('last/:ids')
    @HttpCode(202)
    @SetMetadata('role', 'clerk')
    @UseGuards(RoleGuard)
    @UseInterceptors(Envelope)
    @UsePipes(split)
    @Transactional()
    async last(@Param('ids') ids: number[]) {
      return this.#add(ids);
    }

    async #add(ids: number[]) {
      for (const id of ids) await this.#entries.add(id);
      return ids;
    }
  }

  const { app, post } = await serve({ controllers: [Entries] });
  for (const [id, path] of ['first', 'last'].entries()) {
    expect((await post(`/${path}/${id}`, { role: 'guest' })).status).toBe(403);
    const accepted = await post(`/${path}/${id}`, { role: 'clerk' });
    expect([accepted.status, await accepted.json()]).toEqual([202, { data: [id] }]);
    expect((await post(`/${path}/9,${id}`, { role: 'clerk' })).status).toBe(500);
  }
  expect(await app.get(EntryMapper).ids()).toEqual([0, 1]);
});

test('requests that run at once each have their own provider and their own transaction', async () => {
  @Injectable()
  class Clerk {
    constructor(
      @Inject(REQUEST) readonly request,
      readonly entries: EntryMapper,
    ) {}

    @Transactional()
    async post() {
      const id = Number(this.request.headers.id);
      await this.entries.add(id);
      if (id % 2 === 1) throw new Error('odd');
    }
  }
  @Controller()
  class Entries {
    constructor(readonly clerk: Clerk) {}

    @Post() post() {
      return this.clerk.post();
    }
  }

  const { app, post } = await serve({ controllers: [Entries], providers: [Clerk] });
  await Promise.all([0, 1, 2, 3, 4, 5].map((id) => post('/', { id: String(id) })));
  expect(await app.get(EntryMapper).ids()).toEqual([0, 2, 4]);
});

test('@Transactional works on a whole controller with inherited routes, and on middleware', async () => {
  const names = [];
  @Injectable()
  class Audit {
    async use(_request, _response, next) {
      await this.record();
      next();
    }
    @Transactional() async record() {
      names.push(currentTransaction()?.name);
    }
  }
  class Base {
    @Post('inherited') async inherited() {
      names.push(currentTransaction()?.name);
    }
  }
  @Controller()
  @Transactional()
  class Entries extends Base {}
  @Module({ controllers: [Entries] })
  class Feature {
    configure(consumer) {
      consumer.apply(Audit).forRoutes(Entries);
    }
  }

  const { post } = await serve({ imports: [database(), Feature] });
  expect((await post('/inherited')).status).toBe(201);
  expect(names).toEqual(['Audit.record', 'Entries.inherited']);
});

test('the database closes only after the last request', async () => {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  @Controller()
  class Slow {
    constructor(readonly ledger: Ledger) {}

    @Post() async post() {
      await new Promise((release) => arrive(release));
      await this.ledger.post(1);
      return this.ledger.entries.ids();
    }
  }

  const { app, post } = await serve({ controllers: [Slow], providers: [Ledger] });
  const response = post('/');
  const release = await arrived;
  const closed = app.close();
  while (app.getHttpServer().listening) await new Promise(setImmediate);
  release();
  expect(await (await response).json()).toEqual([1]);
  await closed;
  await expect(app.get(DataSource).checkConnection()).rejects.toThrow(/closed/);
});
