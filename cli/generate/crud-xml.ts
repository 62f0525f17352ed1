import type { Dialect } from '../../database/dialect';
import type { TableColumn } from '../analysis/schema';
import { WIDTH } from './module-writer';

export interface CrudColumn extends TableColumn {
  readonly property: string;
  /** Its name in SQL, quoted if it must be. */
  readonly sql: string;
}

export interface CrudTable {
  readonly namespace: string;
  readonly typeName: string;
  readonly name: string;
  readonly sql: string;
  readonly dialect: Dialect['name'];
  readonly isView: boolean;
  readonly columns: readonly CrudColumn[];
  readonly key: readonly CrudColumn[];
  /** Those that an insert takes, and those that an update sets. A view has neither. */
  readonly inserted: readonly CrudColumn[];
  readonly updated: readonly CrudColumn[];
}

const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const attribute = (text: string): string => `"${escaped(text).replaceAll('"', '&quot;')}"`;
const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);
const element = (name: string, attributes: string, lines: readonly string[]): string[] => [
  `<${[name, attributes].join(' ').trim()}>`,
  ...indented(lines),
  `</${name}>`,
];

const valueOf = ({ property, type }: CrudColumn): string =>
  `#{${property}${type === 'json' ? ',typeHandler=JsonTypeHandler' : ''}}`;
const nameOf = ({ sql }: Pick<CrudColumn, 'sql'>): string => escaped(sql);
const equation = (column: CrudColumn): string => `${nameOf(column)} = ${valueOf(column)}`;

/** Items with commas, on as few lines as fit. */
function wrapped(start: string, items: readonly string[], end = ''): string[] {
  const lines = [start];
  items.forEach((item, index) => {
    const text = item + (index < items.length - 1 ? ',' : end);
    if (index > 0 && lines.at(-1)!.length + text.length > WIDTH - 8) lines.push(`${start && '  '}${text}`);
    else lines.push(lines.pop()! + (index > 0 ? ' ' : '') + text);
  });
  return lines;
}

/** A column that is left out gets its default. */
function insertBody({ sql, inserted, dialect }: CrudTable): string[] {
  const into = `insert into ${escaped(sql)}`;
  const hasDefault = (column: CrudColumn): boolean => column.hasDefault || column.isSerial;
  const onlyDefaults = dialect === 'mysql' ? '() values ()' : 'default values';
  if (inserted.length === 0) return [`${into} ${onlyDefaults}`];
  if (!inserted.some(hasDefault)) {
    return [...wrapped(`${into} (`, inserted.map(nameOf), ')'), ...wrapped('values (', inserted.map(valueOf), ')')];
  }
  const list = (prefix: string, show: (column: CrudColumn) => string): string[] => {
    const items = inserted.map((column) =>
      hasDefault(column) ? `<if test="${column.property} != null">${show(column)},</if>` : `${show(column)},`,
    );
    return element('trim', `prefix="${prefix}" suffix=")" suffixOverrides=","`, items);
  };
  const isEmpty = inserted.map(({ property }) => `${property} == null`).join(' and ');
  const fallback = inserted.every(hasDefault) ? [`<if test="${isEmpty}">${onlyDefaults}</if>`] : [];
  return [into, ...list('(', nameOf), ...list('values (', valueOf), ...fallback];
}

export function crudXml(table: CrudTable): string {
  const { namespace, typeName, columns, key, updated } = table;
  const name = nameOf(table);
  const select = `select <include refid="columns"/> from ${name}`;
  const where = `where ${key.map(equation).join(' and ')}`;
  const serial = columns.find(({ isSerial }) => isSerial);
  const keys = serial
    ? ` useGeneratedKeys="true" keyProperty="${serial.property}" keyColumn=${attribute(serial.name)}`
    : '';
  const mappings = [...key, ...columns.filter((column) => !key.includes(column))].map(
    (column) =>
      `<${key.includes(column) ? 'id' : 'result'} property="${column.property}" column=${attribute(column.name)}/>`,
  );
  const order = key.length > 0 ? ` order by ${key.map(nameOf).join(', ')}` : '';
  const assignments = updated.map(equation);
  const blocks = [
    element('resultMap', `id="row" type="${typeName}"`, mappings),
    element('sql', 'id="columns"', wrapped('', columns.map(nameOf))),
    key.length > 0 && element('select', 'id="findById" resultMap="row"', [`${select} ${where}`]),
    element('select', 'id="findAll" resultMap="row"', [select + order]),
    element('select', 'id="count" resultType="long"', [`select count(*) from ${name}`]),
    !table.isView && element('insert', `id="insert"${keys}`, insertBody(table)),
    updated.length > 0 && element('update', 'id="update"', [`update ${name}`, ...wrapped('set ', assignments), where]),
    key.length > 0 && element('delete', 'id="deleteById"', [`delete from ${name} ${where}`]),
  ];
  const body = blocks.flatMap((block) => (block ? ['', ...block] : [])).slice(1);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE mapper PUBLIC "-//mybatis.org//DTD Mapper 3.0//EN" "https://mybatis.org/dtd/mybatis-3-mapper.dtd">',
    ...element('mapper', `namespace=${attribute(namespace)}`, body),
    '',
  ].join('\n');
}
