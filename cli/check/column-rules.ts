// Compares the columns that a select really has with the fields that are declared for its rows.
import type { TimeZone } from '../../database/dialect';
import type { Column } from '../../database/query';
import type { DeclaredField, DeclaredType } from '../../declarations/declared-type';
import { readSource } from '../../declarations/syntax/open-module';
import { rowTypeOf } from '../../mapper/checks/map-walker';
import { ResultMapError } from '../../mapper/errors';
import { assignmentsOf, autoMaps } from '../../mapper/results/assignments';
import type { Layout } from '../../mapper/results/layout';
import type { ObjectMap, ResultMap } from '../../mapper/results/result-map';
import { closest, foldName } from '../../support';
import type { Findings } from './findings';
import type { CheckedStatement } from './subject';

/** A field that no column fills. */
interface Gap {
  /** `Order.total` */
  readonly name: string;
  readonly isRequired: boolean;
  /** The label that would fill it. */
  readonly wanted: string;
  /** What would bring that column to it: a mapping, auto-mapping, or neither. */
  readonly route: 'mapped' | 'automatic' | 'none';
}

/** A class may set a field itself, as in its constructor. */
export function isSetByClass(type: DeclaredType | undefined, name: string): boolean {
  if (type?.kind !== 'object') return false;
  const text = type.class && type.origin ? readSource(type.origin.file) : '';
  return text.includes(`this.${name} = `) || (type.madeFrom ?? []).some((base) => isSetByClass(base, name));
}

/** How one list of columns fills a result map and the maps inside it. */
class Filling {
  readonly gaps: Gap[] = [];
  readonly #layout: Layout;
  readonly #hasJoins: boolean;
  readonly #used = new Set<number | undefined>();

  constructor(layout: Layout, hasJoins: boolean) {
    this.#layout = layout;
    this.#hasJoins = hasJoins;
  }

  get unusedLabels(): string[] {
    return this.#layout.columns.map(({ label }) => label).filter((label) => !this.#used.has(this.#layout.find(label)));
  }

  /** Says whether any column goes into the map. `around` are the maps that enclose it on the same columns. */
  fill(map: ResultMap, declared: DeclaredType | undefined, prefix: string, around: readonly object[]): boolean {
    if (map.kind === 'value') return map.column === undefined || this.#layout.require(prefix + map.column, map.id) >= 0;
    if (around.includes(map.source)) return true;
    const cases = new Set<ResultMap>([map]);
    for (const { discriminator } of cases) for (const option of discriminator?.cases.values() ?? []) cases.add(option);
    const options = [...cases].filter((option) => option.kind === 'object');
    const filled = new Set(options.flatMap((option) => this.#filledBy(option, prefix, [...around, map.source])));
    if (map.discriminator) this.#used.add(this.#layout.find(prefix + map.discriminator.column));
    // A select may leave out all of a nested object, so that one result map serves with and without the join.
    const hasColumns = filled.size > 0;
    const fields: ReadonlyMap<string, DeclaredField> = declared?.kind === 'object' ? declared.fields : map.shape.fields;
    const owner = (declared?.kind === 'object' ? declared.name : undefined) ?? map.shape.name;
    for (const [name, { optional }] of hasColumns || around.length === 0 ? fields : []) {
      if (filled.has(name) || isSetByClass(declared, name)) continue;
      const column = map.mappings.find(({ path }) => path.name === name)?.column;
      const unmapped = autoMaps(map, this.#hasJoins, this.#layout.context.settings) ? 'automatic' : 'none';
      this.gaps.push({
        name: `${owner}.${name}`.replace('the result.', ''),
        isRequired: !optional,
        wanted: prefix + (column ?? name),
        route: column === undefined ? unmapped : 'mapped',
      });
    }
    return hasColumns;
  }

  #filledBy(map: ObjectMap, prefix: string, around: readonly object[]): string[] {
    const layout = this.#layout;
    const assignments = assignmentsOf(map, layout, prefix, this.#hasJoins);
    for (const { column } of map.keyColumns) this.#used.add(layout.find(prefix + column));
    for (const { source } of assignments) this.#used.add(source.index);
    const relations = map.mappings.filter((mapping) => {
      if (mapping.kind === 'select') {
        const columns = mapping.composite?.map(([, column]) => column) ?? [mapping.column];
        const indexes = columns.map((column) => layout.find(prefix + column));
        for (const index of indexes) this.#used.add(index);
        return !indexes.includes(undefined);
      }
      if (mapping.kind !== 'join') return mapping.kind === 'link';
      const inner = prefix + mapping.columnPrefix;
      const enclosing = mapping.columnPrefix === '' ? around : [{}];
      const hasColumns = layout.under(inner).length > 0 && this.fill(mapping.map, rowTypeOf(mapping), inner, enclosing);
      return hasColumns || (mapping.collection !== undefined && assignments.length > 0);
    });
    return [...assignments, ...relations].map(({ path }) => path.parents[0]?.name ?? path.name);
  }
}

/** Names the unused column that was likely meant for a field. */
function hintFor({ wanted, route, isRequired }: Gap, labels: readonly string[]): string | undefined {
  const name = foldName(wanted);
  const same = labels.find((label) => foldName(label) === name);
  if (same && route === 'automatic') {
    return `For the column ${same}, set map-underscore-to-camel-case or give it an alias.`;
  }
  // An optional field may be left out on purpose, so only what looks like a slip of the pen counts against it.
  const isSlip = (label: string): boolean =>
    route !== 'none' && name.length > 4 && (route === 'mapped' || !(label.includes(name) || name.includes(label)));
  const near = same ? name : closest(name, labels.map(foldName));
  if (near === undefined || !(isRequired || isSlip(near))) return undefined;
  if (same) return `Map the column ${same} to it with a <result>.`;
  return `Did you mean ${labels.find((label) => foldName(label) === near)}?`;
}

/** `lists` has the columns of each variant. A field counts as filled when any of them fills it. */
export function checkColumns(
  subject: CheckedStatement,
  lists: readonly (readonly Column[])[],
  zone: TimeZone,
  findings: Findings,
): void {
  const { name, statement, method, plan } = subject;
  const map = plan?.maps[0];
  const mapper = plan?.mappers[0];
  if (!map || !mapper || plan?.maps.length !== 1) return;
  try {
    const fillings = lists.map((columns) => new Filling(mapper.compile(columns, zone).layout, mapper.hasJoins));
    for (const filling of fillings) filling.fill(map, method?.row, '', []);
    const [first] = fillings;
    const isEverywhere = (gap: Gap): boolean =>
      fillings.every(({ gaps }) => gaps.some((other) => other.name === gap.name));
    for (const gap of first?.gaps.filter(isEverywhere) ?? []) {
      const hint = hintFor(gap, first!.unusedLabels);
      const { origin } = statement.definition;
      const opening = `No column of ${name} fills ${gap.name}`;
      const remedy = hint ?? 'Select it, or mark it optional.';
      if (gap.isRequired) findings.add('unfilled-field', origin, `${opening}, which is required. ${remedy}`);
      else if (hint) {
        findings.add('unused-column', origin, `${opening}, and one that is named like it fills nothing. ${hint}`);
      }
    }
  } catch (error) {
    if (!(error instanceof ResultMapError)) throw error;
    findings.addError('unfilled-field', error);
  }
}
