// MyBatis Generator's mappers take an `Example` object, whose class Java has and the XML only implies.
import { simpleName } from '../../support';
import type { Model, Models } from './model';
import { pascalCase, stemOf } from './names';
import type { ParameterTypes } from './parameter-types';
import type { ResultTypes } from './result-types';
import { itemLabelled } from './selections';
import type { Survey } from './survey';
import type { Usage } from './usage';

const BUILT_IN = ['oredCriteria', 'orderByClause', 'distinct'];

export class Examples {
  readonly #surveys: readonly Survey[];
  readonly #models: Models;
  readonly #results: ResultTypes;
  readonly #byNamespace = new Map<string, Model>();

  constructor(surveys: readonly Survey[], models: Models, results: ResultTypes) {
    this.#surveys = surveys;
    this.#models = models;
    this.#results = results;
  }

  isExample(usage: Usage): boolean {
    return usage.children.get('oredCriteria')?.isList ?? false;
  }

  /** `declared` is the statement's `parameterType`. Fields that a plugin of the generator adds, such as `limit`, are kept. */
  classFor({ namespace }: Survey, usage: Usage, declared: Model | undefined, types: ParameterTypes): Model {
    const model = declared ?? this.#byNamespace.get(namespace) ?? this.#models.named(`${stemOf(namespace)}Example`);
    if (!this.#byNamespace.has(namespace)) this.#byNamespace.set(namespace, model);
    model.example ??= this.#partsFor(namespace);
    for (const extra of usage.fields.filter(({ name }) => !BUILT_IN.includes(name))) {
      const field = Object.assign(model.field(extra.name), { isDispensable: true });
      types.describe(extra, field.slot, model.name + pascalCase(extra.name));
    }
    return model;
  }

  /** Criteria are for the columns that selectByExample reads, written as it writes them. */
  #partsFor(namespace: string): Model['example'] {
    const selects = this.#surveys.filter(
      (survey) => survey.namespace === namespace && survey.definition.resultMap !== undefined,
    );
    const select = selects.find(({ id }) => simpleName(id) === 'selectByExample') ?? selects[0];
    const [shape] = select ? this.#results.ofStatement(select.id) : [];
    const items = select?.texts[0]?.selectList().items ?? [];
    const columns = new Map<string, string>();
    for (const { path, joined, definition } of shape?.members ?? []) {
      const { column } = definition;
      if (!column || joined || definition.select || path.length > 1) continue;
      columns.set(path[0]!, itemLabelled(items, column)?.sql ?? column);
    }
    return { row: shape?.slot.model, columns };
  }
}
