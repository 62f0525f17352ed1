import { kebabCase } from '../../support';
import { type ColumnEvidence, type Scalar, strongest } from './evidence';
import type { Field, Input, Model, Slot } from './model';
import { stringLiteral } from './names';

export const WIDTH = 120;
const MAX_PICKED = 4;

/** What the modules of one run share. */
export interface RunSettings {
  readonly columns: ColumnEvidence;
  /** `.js` in a project of ES modules, else nothing. */
  readonly extension: string;
}

export const isNullable = ({ isId, isNullable, isMapped, slot }: Field): boolean =>
  !isId && (isNullable ?? (isMapped && !slot.item));

export function scalarOf(slot: Slot, columns: ColumnEvidence): Scalar | undefined {
  return strongest([...slot.evidence, columns.about(slot.name, slot.columns)])?.type;
}

/** A type that also takes null. */
export const orNull = (type: string): string => (type === 'unknown' ? type : `${type} | null`);

export const listOf = (type: string): string =>
  /[|&]/.test(type.replace(/'[^']*'( \| '[^']*')*|<[^<>]*>/g, '')) ? `(${type})[]` : `${type}[]`;

export function docComment(lines: readonly string[], indent = ''): string[] {
  const safe = lines.map((line) => line.replaceAll('*/', '*\\/'));
  if (safe.length <= 1) return safe.map((line) => `${indent}/** ${line} */`);
  return ['/**', ...safe.map((line) => ` * ${line}`.trimEnd()), ' */'].map((line) => indent + line);
}

/** On one line if that fits, else with a line for each parameter. */
export function wrapSignature(start: string, parameters: readonly string[], end: string): string[] {
  const line = start + parameters.join(', ') + end;
  return line.length <= WIDTH ? [line] : [start, ...parameters.map((parameter) => `    ${parameter},`), `  ${end}`];
}

/** Writes types as text, and keeps track of what one module must import or declare for them. */
export class ModuleWriter {
  /** The types without a name in the XML that have been met, which this module declares. */
  readonly locals = new Set<Model>();
  readonly #imported = new Set<Model>();
  readonly #settings: RunSettings;
  #usesRawSql = false;

  constructor(settings: RunSettings) {
    this.#settings = settings;
  }

  /** `folder` leads to the types. `values` are taken from beanbatis. */
  imports(folder: string, own: Model | undefined, values: readonly string[] = []): string[] {
    const rawSql = this.#usesRawSql ? ['type RawSql'] : [];
    const ours = [];
    if (values.length > 0) ours.push(`import { ${[...values, ...rawSql].join(', ')} } from 'beanbatis';`);
    else if (this.#usesRawSql) ours.push("import type { RawSql } from 'beanbatis';");
    const types = [...this.#imported]
      .filter((model) => model !== own)
      .map(({ name }) => name)
      .sort();
    return [
      ...ours,
      ...types.map((name) => `import type { ${name} } from '${folder}/${kebabCase(name)}${this.#settings.extension}';`),
    ];
  }

  nameOf(model: Model): string {
    (model.fullName ? this.#imported : this.locals).add(model);
    return model.name;
  }

  typeOf(slot: Slot): string {
    const { model, item } = slot;
    if (item) return slot.isRecord ? `Record<string, ${this.typeOf(item)}>` : listOf(this.typeOf(item));
    if (model && slot.input) return this.#inputOf(model, slot.input);
    if (model) return [model, ...model.cases].map((each) => this.nameOf(each)).join(' | ');
    const scalar = scalarOf(slot, this.#settings.columns);
    if (!slot.takesText || (scalar ?? 'string') !== 'string') return scalar ?? 'unknown';
    // A field that is read from rows must be plainly a string, to be made one.
    if (slot.columns.length > 0) return 'string';
    this.#usesRawSql = true;
    return 'string | RawSql';
  }

  /** As much of a type as a statement asks of its caller. */
  #inputOf(model: Model, { used, needed, criteria }: Input): string {
    const name = this.nameOf(model);
    if (model.isDeclared) return `Partial<${name}>`;
    const fields = [...model.allFields.values()];
    const required = fields.filter((field) => !model.isOptional(field)).map((field) => field.name);
    const keys = (names: readonly string[]): string => names.map(stringLiteral).join(' | ');
    const areRequired = (names: readonly string[]): boolean => names.every((each) => required.includes(each));
    const pick = (names: readonly string[]): string =>
      areRequired(names) ? `Pick<${name}, ${keys(names)}>` : `Required<Pick<${name}, ${keys(names)}>>`;

    if (required.every((each) => needed.includes(each)) && areRequired(criteria)) return name;
    if (used.length === needed.length && used.length > 0 && used.length <= MAX_PICKED) return pick(used);
    const vital = needed.filter(
      (each) => criteria.includes(each) || (required.includes(each) && !isNullable(model.field(each))),
    );
    if (vital.length === 0) return `Partial<${name}>`;
    const rest = required.filter((each) => !vital.includes(each));
    const isShorter = rest.length > 0 && rest.length < vital.length && areRequired(vital);
    return `Partial<${name}> & ${isShorter ? `Omit<${name}, ${keys(rest)}>` : pick(vital)}`;
  }
}
