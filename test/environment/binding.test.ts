import { setVariables, start } from './project';

async function beanOf(decorator: string, body: string, yaml: string) {
  const { context, load } = await start({
    'application.yml': yaml,
    'src/bean.ts': `
      import { Component, ConfigurationProperties, Value } from 'beanbatis';
      class Retry { attempts = 3; enabled = false; }
      const Typed = () => () => {};
      @Component() ${decorator} export class Bean { ${body} }`,
  });
  return context.getBean(load('src/bean.ts').Bean);
}

const bound = (body: string, yaml: string) => beanOf('@ConfigurationProperties("shop")', body, yaml);

describe('@Value', () => {
  test('a field with no recorded type takes that of its initial value', async () => {
    const body = "@Value('${port}') port = 80; @Value('${open:false}') open = true; @Value('${port}') text = '';";
    expect(await beanOf('', body, 'port: 8080')).toEqual({ port: 8080, open: false, text: '8080' });
    await expect(beanOf('', body, 'port: any')).rejects.toThrow('port must be a number');
  });

  test('a value takes the declared type', async () => {
    const bean = await beanOf(
      '',
      `@Value('\${port}') port: number;
       @Value('\${port}') text: string;
       @Value('\${open:yes}') open: boolean;
       @Value('\${big}') big: bigint;
       @Value('\${hosts}') hosts: string[];
       @Value('\${none:a, b}') parts: string[];
       @Value('http://\${hosts[0]}:\${port}') address: string;
       @Value('\${none:#{null}}') optional: string;`,
      '{ port: 0800, big: 9007199254740993, hosts: [a, b] }',
    );
    expect({ ...bean }).toEqual({
      port: 800,
      text: '0800',
      open: true,
      big: 9007199254740993n,
      hosts: ['a', 'b'],
      parts: ['a', 'b'],
      address: 'http://a:0800',
      optional: null,
    });
  });

  test.each([
    ["@Value('${port}') port: number;", /application\.yml:1 {2}port must be a number, but it is "http"/],
    ["@Value('${prot}') port: string;", /Bean\.port.*\$\{prot\}, which is not set\. Did you mean port\?/],
    ["@Value('${empty}') port: number;", /application\.yml:2 {2}empty is empty/],
    ["@Value('#{1 + 1}') port: number;", /no #\{…\} expression/],
  ])('%s is refused', async (field, message) => {
    await expect(beanOf('', field, 'port: http\nempty:')).rejects.toThrow(message);
  });
});

describe('@ConfigurationProperties', () => {
  test('each field takes the type of its initial value, and keeps that value when it is not set', async () => {
    const bean = await bound(
      `pageSize = 10; open = false; code = ''; limit = 0n; since = new Date(0); kept = 5; blank = 6;
       ports = [80]; tags = new Set<string>(); retry = new Retry(); limits = new Map([['a', 1]]);`,
      `shop:
        page-size: 1_000
        open: on
        code: 007
        limit: 9007199254740993
        since: 2030-01-31
        blank:
        ports: 1, 2
        tags: [a, b, a]
        retry.enabled: true
        limits: { b.c: 2 }`,
    );
    expect({ ...bean }).toEqual({
      pageSize: 1000,
      open: true,
      code: '007',
      limit: 9007199254740993n,
      since: new Date('2030-01-31'),
      kept: 5,
      blank: 6,
      ports: [1, 2],
      tags: new Set(['a', 'b']),
      retry: { attempts: 3, enabled: true },
      limits: new Map(Object.entries({ a: 1, 'b.c': 2 })),
    });
  });

  test('a field with no initial value is typed by its metadata, or else holds text', async () => {
    const bean = await bound(
      '@Typed() port: number; @Typed() retry: Retry; pin: string; servers: { host: string }[];',
      'shop: { port: 80, retry.attempts: 1, pin: 0123, servers: [{ host: a }, { host: b }] }',
    );
    expect({ ...bean }).toEqual({
      port: 80,
      retry: { attempts: 1, enabled: false },
      pin: '0123',
      servers: [{ host: 'a' }, { host: 'b' }],
    });
  });

  test('the first element of a list types the others, and lends them no values', async () => {
    const bean = await bound("servers = [{ host: 'localhost', port: 1 }];", 'shop.servers: [{ port: 2 }, { host: b }]');
    expect(bean.servers).toEqual([{ port: 2 }, { host: 'b' }]);
  });

  test('variables reach nested fields whose names have several words', async () => {
    setVariables({ SHOP: 'unrelated', SHOP_PAGE_SIZE: '5', SHOP_PAGE: '2', SHOP_ON_ERROR_ATTEMPTS: '9' });
    const bean = await bound('page = 1; pageSize = 10; onError = new Retry();', '');
    expect({ ...bean }).toEqual({ page: 2, pageSize: 5, onError: { attempts: 9, enabled: false } });
  });

  test('no key reaches a prototype or replaces a method', async () => {
    const bean = await bound(
      'extra = {}; total() { return 1; }',
      'shop: { total: 2, constructor.prototype.bad: 1, extra: { __proto__: { bad: 1 }, X-Key: a } }',
    );
    expect([bean.total(), bean.bad, bean.extra.bad, {}.bad]).toEqual([1, undefined, undefined, undefined]);
    expect(bean.extra).toEqual({ 'X-Key': 'a' });
  });

  test.each([
    ['size = 1;', 'size: ten', 'shop.size must be a number, but it is "ten".'],
    ['size = 1;', 'size: 9007199254740993', 'shop.size must be a number'],
    ['size = 1;', 'size: [1, 2]', 'shop.size must be a single value'],
    ['open = true;', 'open: maybe', 'shop.open must be true or false'],
    ['since = new Date();', 'since: 2030-02-30', 'shop.since must be a date'],
    ['ports = [1];', 'ports: [1, x]', 'shop.ports[1] must be a number'],
    ['ports = [1];', 'ports: { a: 1 }', 'shop.ports must be a list'],
    ['retry = new Retry();', 'retry: 3', 'shop.retry must have keys below it'],
    ['pinSecret = 1;', 'pin-secret: hunter2', 'shop.pinSecret must be a number.'],
  ])('%s refuses %s, and names the key and the file', async (field, yaml, message) => {
    await expect(bound(field, `shop:\n  ${yaml}`)).rejects.toThrow(`application.yml:2  ${message}`);
  });
});
