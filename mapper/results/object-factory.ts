// Generates the function that builds one object from one row.
// Only numbers and JSON-quoted names enter the source; every other value is passed in.
import { groupBy } from '../../support';
import type { Assignment } from './assignments';
import type { ColumnSource, Row } from './layout';
import { plainConstructorOf } from './plain-constructor';
import type { Relation } from './result-map';
import { dottedName, objectAt, type Shape } from './shape';

/** `related` holds the constructor's arguments that are objects of their own, by position. */
type ObjectFactory = (row: Row, related?: readonly unknown[]) => Record<string, unknown>;

class Program {
  readonly #constants: unknown[] = [];
  #variables = 0;

  constant(value: unknown): string {
    return `c${this.#constants.push(value) - 1}`;
  }

  variable(): string {
    return `o${this.#variables++}`;
  }

  compile(body: string): ObjectFactory {
    const names = this.#constants.map((_, index) => `c${index}`);
    const source = `'use strict'; const [${names.join()}] = constants; return (row, related) => { ${body} };`;
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the top of this file
    return (new Function('constants', source) as (constants: unknown[]) => ObjectFactory)(this.#constants);
  }
}

const quote = (name: string): string => JSON.stringify(name);
const anyPresent = (sources: readonly ColumnSource[]): string =>
  sources.map(({ index }) => `row[${index}] !== null`).join(' || ');

/** Of several columns for one property, the last that is not null wins. */
function valueCode(program: Program, assignments: readonly Assignment[]): string {
  const value = assignments.reduce((otherwise, { source: { index, convert, fits } }) => {
    const raw = `row[${index}]`;
    if (!convert && otherwise === 'null') return raw;
    const converted = `${raw} === null ? ${otherwise} : ${convert ? program.constant(convert) : ''}(${raw})`;
    return fits ? `(typeof ${raw} === ${quote(fits)} ? ${raw} : ${converted})` : `(${converted})`;
  }, 'null');
  return assignments[0]!.path.isPromise ? `Promise.resolve(${value})` : value;
}

/** Statements that set the properties, `depth` segments into their paths, on the object in `target`. */
function fillCode(
  program: Program,
  target: string,
  shape: Shape,
  assignments: readonly Assignment[],
  depth: number,
  keepsNulls: boolean,
): string {
  const isLeaf = ({ path }: Assignment): boolean => path.parents.length === depth;
  const groups = groupBy(assignments, (each) => (isLeaf(each) ? each.path.name : `${each.path.parents[depth]!.name}.`));
  return [...groups.values()]
    .map((group) => {
      const parent = group[0]!.path.parents[depth];
      const name = quote(parent?.name ?? group[0]!.path.name);
      const property = `${target}[${name}]`;
      const present = anyPresent(group.map(({ source }) => source));
      const orNull = shape.style === 'bean' ? ` else if (${property} === undefined) ${property} = null;` : '';
      if (!parent) {
        const set = `${property} = ${valueCode(program, group)};`;
        const isPlainBean = shape.style === 'bean' && !shape.class;
        return keepsNulls || isPlainBean || group[0]!.path.isPromise ? set : `if (${present}) ${set}${orNull}`;
      }
      const inner = program.variable();
      const make = `${program.constant(objectAt)}(${target}, ${name}, ${program.constant(parent.shape)})`;
      const fill = fillCode(program, inner, parent.shape, group, depth + 1, keepsNulls);
      return `if (${present}) { const ${inner} = ${make}; ${fill} }${orNull}`;
    })
    .join('\n');
}

/** `keepsNulls` is the setting `callSettersOnNulls`. */
export function compileObjectFactory(
  shape: Shape,
  assignments: readonly Assignment[],
  relations: readonly Relation[],
  keepsNulls: boolean,
): ObjectFactory {
  const program = new Program();
  const object = program.variable();
  let properties = assignments.filter(({ argument }) => argument === undefined);
  // A relation's property is null until something is found for it.
  const unset = relations
    .filter(({ argument, path }) => argument === undefined && path.parents.length === 0 && shape.style === 'bean')
    .map(({ path }) => ({ name: path.name, value: path.isPromise ? 'Promise.resolve(null)' : 'null' }));

  let creation = '{}';
  let defaults = '';
  if (shape.class) {
    const args = shape.class.constructorParameters.map((_, position) => {
      const given = assignments.filter(({ argument }) => argument === position);
      return given.length > 0 ? valueCode(program, given) : `related?.[${position}]`;
    });
    creation = `new ${program.constant(shape.class.value)}(${args.join()})`;
    defaults = unset.map(({ name, value }) => `${object}[${quote(name)}] ??= ${value};`).join('\n');
  } else if (shape.style === 'bean') {
    const own = groupBy(
      properties.filter(({ path }) => path.parents.length === 0),
      ({ path }) => dottedName(path),
    );
    const members = [...own].map(([name, group]) => ({ name, value: valueCode(program, group) }));
    members.push(...unset.filter(({ name }) => !own.has(name)));
    const Plain = plainConstructorOf(members.map(({ name }) => name));
    creation = `new ${program.constant(Plain)}(${members.map(({ value }) => value).join()})`;
    properties = properties.filter(({ path }) => path.parents.length > 0);
  }
  const result = shape.style === 'Map' ? `new Map(Object.entries(${object}))` : object;
  const fill = fillCode(program, object, shape, properties, 0, keepsNulls);
  return program.compile(`const ${object} = ${creation};\n${fill}\n${defaults}\nreturn ${result};`);
}
