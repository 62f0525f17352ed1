import { application, check, finding } from '../check/project';

test("check takes a page of a joined collection, and holds a list method's _COUNT to that method's parameters", () => {
  const statements = `<resultMap id="row" type="Order"><id property="id" column="id"/>
      <collection property="lines"><id property="id" column="line_id"/></collection></resultMap>
    <select id="page" resultMap="row">select 1 as id, 2 as line_id</select>
    <select id="list" resultMap="row">select #{low} as id, 2 as line_id</select>
    <select id="list_COUNT">select #{low} + #{hihg}</select>`;
  const methods = `abstract page(request: PageRequest): Promise<Page<Order>>;
    abstract list(low: number, high: number): Promise<Order[]>;`;
  const types = `import type { Page, PageRequest } from 'beanbatis';
    export interface Order { id: number; lines: { id: number }[] }`;
  expect(check(application(statements, methods, types))).toEqual([finding(expect.any(String), 'list_COUNT', 'hihg')]);
});
