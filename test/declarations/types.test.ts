/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-unused-vars -- these are the forms under test */
import { mapperOf } from './engine';
import { AccountMapper } from './fixtures/aliased/account-mapper';
import type { flags, Label, Order as Renamed, Switch } from './fixtures/model';
import type Flag from './fixtures/model/flag.js';
import type * as model from './fixtures/model/index.js';
import { Order, Priority } from './fixtures/model/order';

interface Item {
  on: boolean;
  code: string;
  big: bigint;
}

const ITEM = 'select 1 as "on", 2 as code, 3 as big';
const item = { on: true, code: '2', big: 3n };

/** Runs every method of a mapper on one select. */
async function resultsOf<T>(type: abstract new () => T, names: (keyof T & string)[], sql: string) {
  const mapper = mapperOf(type, Object.fromEntries(names.map((name) => [name, sql])));
  return Promise.all(names.map((name) => (mapper[name] as () => Promise<unknown>)()));
}

test('scalars hold what was declared, through aliases, brands and unions', async () => {
  type Sku = string & { readonly brand: 'Sku' };
  abstract class Scalars {
    abstract find(): Promise<{
      sku: Sku;
      yes: true | false;
      at?: Date | null;
      bytes: Buffer;
      name: 'none' | string;
      key: `k${number}`;
      mixed: string | number;
    }>;
  }
  const find = `select 1 sku, 1 yes, '2024-02-03 04:05:06' at, x'6869' bytes, 2 name, 3 "key", 4 mixed`;
  expect(await mapperOf(Scalars, { find }).find()).toEqual({
    sku: '1',
    yes: true,
    at: new Date('2024-02-03T04:05:06Z'),
    bytes: Buffer.from('hi'),
    name: '2',
    key: '3',
    mixed: 4,
  });
});

test('imports are followed in every form, and through a circle of re-exports', async () => {
  abstract class Imports {
    abstract byDefault(): Promise<Flag>;
    abstract reexported(): Promise<Switch>;
    abstract namespace(): Promise<model.Switch>;
    abstract nested(): Promise<flags.default>;
    abstract inline(): Promise<import('./fixtures/model').Switch>;
    abstract label(): Promise<Label>;
  }
  const flagged = ['byDefault', 'reexported', 'namespace', 'nested', 'inline'];
  const selects = Object.fromEntries(flagged.map((name) => [name, 'select 1 as "on"']));
  const imports = mapperOf(Imports, { ...selects, label: 'select 1 as text' });
  for (const name of flagged) expect(await imports[name]()).toEqual({ on: true });
  expect(await imports.label()).toEqual({ text: '1' });
});

test('tsconfig paths are followed', async () => {
  expect(await mapperOf(AccountMapper, { find: 'select 1 as open' }).find()).toEqual({ open: true });
});

namespace Shop {
  export interface Base {
    on: boolean;
  }
}

test('fields come through extends, merging, intersections, unions and mapped types', async () => {
  interface Merged extends Shop.Base {
    code: string;
  }
  interface Merged {
    big: bigint;
  }
  type Simplify<T> = { [K in keyof T]: T[K] } & {};
  abstract class Composed {
    abstract merged(): Promise<Merged>;
    abstract both(): Promise<Shop.Base & { code: string; big: Item['big'] }>;
    abstract either(): Promise<{ on: true; code: string } | { on: false; big: bigint }>;
    abstract mapped(): Promise<Simplify<Item>>;
    abstract wrapped(): Promise<Readonly<Required<Partial<Item>>>>;
  }
  expect(await resultsOf(Composed, ['merged', 'both', 'either', 'mapped', 'wrapped'], ITEM)).toEqual(
    Array(5).fill(item),
  );
});

test('Pick, Omit and Record have the fields that they name', async () => {
  abstract class Parts {
    abstract picked(): Promise<Pick<Item, 'on' | 'big'>>;
    abstract omitted(): Promise<Omit<Item, keyof Shop.Base>>;
    abstract excluded(): Promise<Pick<Item, Exclude<keyof Item, 'on' | 'big'>>>;
    abstract keyed(): Promise<Record<'code' | 'big', string>>;
    abstract open(): Promise<{ [column: string]: string }>;
  }
  expect(await resultsOf(Parts, ['picked', 'omitted', 'excluded', 'keyed', 'open'], ITEM)).toEqual([
    { on: true, big: 3n },
    { code: '2', big: 3n },
    { code: '2' },
    { code: '2', big: '3' },
    { on: '1', code: '2', big: '3' },
  ]);
});

test('enums and unions of literals take their members and nothing else', async () => {
  const SIZES = ['s', 'm'] as const;
  const Colour = { Red: 'red', Blue: 'blue' } as const;
  type Colour = (typeof Colour)[keyof typeof Colour];
  interface Choice {
    priority: Priority;
    state: 'new' | 'paid';
    size: (typeof SIZES)[number];
    colour: Colour;
  }
  abstract class Choices {
    abstract find(choice: object): Promise<Choice>;
  }
  const find = 'select #{priority} priority, #{state} state, #{size} size, #{colour} colour';
  const choices = mapperOf(Choices, { find });
  const valid = { priority: Priority.High, state: 'paid', size: 'm', colour: 'blue' };
  expect(await choices.find(valid)).toEqual(valid);
  for (const name of Object.keys(valid)) {
    await expect(choices.find({ ...valid, [name]: 'other' })).rejects.toThrow(name);
  }
});

test('recursive types end, also those that grow as they recur', async () => {
  type Json = string | Json[] | { [key: string]: Json };
  interface Nest<T> {
    value: T;
    inner?: Nest<T[]>;
  }
  interface Category {
    id: string;
    parent?: Pick<Category, 'id'>;
    children: Child[];
    data: Json;
    nest: Nest<string>;
  }
  interface Child extends Category {
    next?: Child | Category;
  }
  abstract class Categories {
    abstract find(): Promise<Child>;
  }
  const find = 'select 1 as id, 2 as "parent.id", 3 as "nest.value"';
  expect(await mapperOf(Categories, { find }).find()).toEqual({ id: '1', parent: { id: '2' }, nest: { value: '3' } });
});

test('a union of many types that lead back to it ends', async () => {
  type A = { id: string; a: Tree; b: B | C; c: C | D };
  type B = { id: string; a: C | D; b: Tree; c: A | D };
  type C = { id: string; a: A | B; b: A | D; c: Tree };
  type D = { id: string; a: B | D; b: A | C; c: B | C };
  type Tree = A | B | C | D;
  abstract class Trees {
    abstract find(): Promise<Tree>;
  }
  expect(await mapperOf(Trees, { find: 'select 1 as id' }).find()).toEqual({ id: '1' });
});

test('rows of a class are instances, and its initial values give its fields their types', async () => {
  abstract class Orders {
    abstract find(): Promise<Renamed>;
    abstract part(): Promise<Pick<Order, 'paid'>>;
  }
  const find = "select 7 id, 1 paid, 2 priority, '2024-02-03 00:00:00' placed, 8 code";
  const orders = mapperOf(Orders, { find, part: find });
  const order = await orders.find();
  expect(order).toBeInstanceOf(Order);
  expect({ ...order }).toEqual({
    id: 7n,
    paid: true,
    priority: Priority.High,
    placed: new Date('2024-02-03'),
    code: '8',
  });
  expect(await orders.part()).not.toBeInstanceOf(Order);
});

export class Money {
  constructor(
    readonly cents: bigint,
    readonly exact = true,
  ) {}
}

test('parameter properties are fields', async () => {
  abstract class Amounts {
    abstract find(): Promise<Money>;
  }
  expect(await mapperOf(Amounts, { find: 'select 5 cents, 0 exact' }).find()).toStrictEqual(new Money(5n, false));
});
