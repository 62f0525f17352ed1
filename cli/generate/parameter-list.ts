// Chooses between one object and a parameter for each name, and names them.
import { ITEM } from '../../mapper/sql/paths';
import { javaType } from '../../mapper/types/java-types';
import { simpleName } from '../../support';
import { ofJavaType } from './evidence';
import type { Examples } from './examples';
import { type Model, type Models, type Parameter, Slot } from './model';
import { camelCase, claim, isVariableName, pascalCase, plural, stemOf } from './names';
import { ParameterTypes } from './parameter-types';
import type { Speller, Survey } from './survey';
import { Usage, usageOf } from './usage';

/** With more, a caller is better off naming them. */
const MAX_POSITIONAL = 4;
/** A longer type name says enough without being repeated as the parameter's. */
const MAX_NAME = 24;
const POSITION = /^(param|arg)(\d{1,2})$/;
const LIST_NAME = /^(list|array|collection)$/;

function positionOf({ name }: Usage): number | undefined {
  const [, prefix, number] = POSITION.exec(name) ?? [];
  return prefix ? Number(number) - (prefix === 'param' ? 1 : 0) : undefined;
}

/** Those that the statement reaches by position stand there, and the others fill the gaps. */
function inOrder(roots: readonly Usage[]): Usage[] {
  const ordered: (Usage | undefined)[] = [];
  const unplaced = roots.filter((root) => positionOf(root) === undefined);
  for (const root of roots.filter((each) => !unplaced.includes(each))) ordered[positionOf(root)!] ??= root;
  return [...Array.from(ordered, (root, at) => root ?? unplaced.shift() ?? new Usage(`param${at + 1}`)), ...unplaced];
}

/** For a parameter that the statement reaches by a name that says nothing, such as `list`, `value` or `param1`. */
function betterName(slot: Slot, usage: Usage): string {
  const item = usage.references.find(
    (reference) => reference.item && !/^(item|i|it|e|element|listItem)$/.test(reference.item),
  )?.item;
  if (slot.item && item && !slot.item.model?.fullName) return plural(camelCase(item));
  if (slot.item) return plural(betterName(slot.item, usage.at([ITEM])));
  const source = slot.model?.fullName ? slot.model.name : slot.columns[0]?.name;
  if (source) return camelCase(source);
  return slot.model ? 'item' : 'value';
}

export class ParameterList {
  /** Set by `infer`: there are several parameters whose places the statement does not tell. */
  isOrderGuessed = false;
  readonly #survey: Survey;
  readonly #examples: Examples;
  readonly #types: ParameterTypes;
  readonly #spell: Speller;
  readonly #usage: Usage;
  readonly #declared: Model | undefined;

  constructor(survey: Survey, models: Models, examples: Examples, spell: Speller) {
    const { parameterType } = survey.definition;
    const isBean = parameterType !== undefined && !javaType(parameterType) && !parameterType.startsWith('java.');
    this.#survey = survey;
    this.#examples = examples;
    this.#spell = spell;
    this.#types = new ParameterTypes(survey, models);
    this.#usage = usageOf(survey);
    this.#declared = isBean ? models.named(parameterType) : undefined;
  }

  /** Its `parameterType` names a type of the application's. */
  get isDeclared(): boolean {
    return this.#declared !== undefined;
  }

  infer(): Parameter[] {
    const usage = this.#usage;
    const roots = usage.fields;
    if (roots.length === 0 && usage.allReferences.every(({ use }) => use === 'test')) return [];
    if (roots.length === 0 || this.#examples.isExample(usage)) return [this.#parameter(usage, true)];
    const isSpread = roots.some(
      (root) => positionOf(root) !== undefined || this.#examples.isExample(root) || this.#hasDeclaredType(root),
    );
    const isInsert = this.#survey.definition.kind === 'insert' && roots.length > 1;
    const readsWhole = usage.allReferences.some(({ path }) => path[0] === '_parameter' && path.length > 1);
    const mustBeObject =
      readsWhole ||
      roots.length > MAX_POSITIONAL ||
      roots.some(({ name, isOutput }) => isOutput || !isVariableName(name));
    const known = this.#declared ?? (isInsert || mustBeObject ? this.#types.knownTypeOf(usage) : undefined);
    if (isSpread || (!known && !mustBeObject)) return this.#positional(inOrder(roots));
    const slot = this.#types.describe(usage, new Slot(''), this.#typeName('', 'Params'), known);
    const name = known ? camelCase(known.name) : 'params';
    const isUsable = isVariableName(name) && name.length <= MAX_NAME && !usage.children.has(name);
    return [{ name: isUsable ? name : 'row', slot }];
  }

  /** For a type that is made up: after the argument or, where its name says nothing, after the statement. */
  #typeName(argument: string, suffix: string): string {
    const { namespace, definition } = this.#survey;
    const isTelling = argument !== '' && !LIST_NAME.test(argument) && !POSITION.test(argument);
    const stem = pascalCase(stemOf(simpleName(namespace)));
    return stem + (isTelling ? pascalCase(argument) : pascalCase(definition.id) + suffix);
  }

  /** The `parameterType` is that of this one argument, or of its items, and not of an object around it. */
  #hasDeclaredType(root: Usage): boolean {
    const declared = this.#declared;
    if (!declared || declared.allFields.has(root.name)) return false;
    if (root.isList) return this.#usage.fields.length === 1 && LIST_NAME.test(root.name);
    const isNamesake = declared.name.toLowerCase().endsWith(root.name.toLowerCase());
    return root.fields.length > 0 && (isNamesake || root.fields.every(({ name }) => declared.allFields.has(name)));
  }

  #positional(roots: readonly Usage[]): Parameter[] {
    const unplaced = roots.filter((root) => positionOf(root) === undefined);
    const taken = new Set(unplaced.map(({ name }) => name.toLowerCase()));
    // MyBatis Generator always puts the row before the Example.
    this.isOrderGuessed = unplaced.length > 1 && !this.#examples.isExample(roots.at(-1)!);
    const firstOptional =
      roots.findLastIndex((root) => root.isNeeded || (root.fields.length > 0 && !root.isTested)) + 1;
    return roots.map((root, index) => {
      const parameter = this.#parameter(root, roots.length === 1);
      const name = parameter.name === root.name ? root.name : claim(parameter.name, taken);
      return { ...parameter, name, isOptional: index >= firstOptional };
    });
  }

  #parameter(usage: Usage, isLone: boolean): Parameter {
    const { definition } = this.#survey;
    const slot = new Slot(usage.name);
    if (this.#examples.isExample(usage)) {
      const declared = usage === this.#usage ? this.#declared : undefined;
      slot.model = this.#examples.classFor(this.#survey, usage, declared, this.#types);
      // Java allows null for any of them, which in a write means every row.
      return { name: usage.name || 'example', slot, isNullable: definition.kind === 'select' };
    }
    const hasFields = (usage.isList ? usage.at([ITEM]) : usage).fields.length > 0;
    const known = hasFields && this.#hasDeclaredType(usage) ? this.#declared : undefined;
    this.#types.describe(usage, slot, this.#typeName(usage.name, usage.isList ? 'List' : 'Params'), known);
    if (isLone) (slot.item ?? slot).evidence.push(ofJavaType(definition.parameterType?.replace(/(?<!byte)\[\]$/, '')));
    const saysNothing = usage.name === '' || (slot.item ? LIST_NAME : /^value$/).test(usage.name);
    const isNameless = positionOf(usage) !== undefined || (isLone && saysNothing);
    const better = betterName(slot, usage);
    const name = isNameless ? (this.#spell(better, this.#survey.namespace) ?? better) : usage.name;
    return {
      name: isVariableName(name) ? name : `${name}Value`,
      slot,
      isNullable: !slot.item && !slot.model ? this.#types.isNullable(usage) : usage.isTested,
    };
  }
}
