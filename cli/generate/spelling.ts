import { groupBy } from '../../support/group-by';
import type { Survey } from './survey';

/** Gives `firstName` for the column FIRSTNAME, if the mappers write it so anywhere. */
export type Speller = (name: string, namespace: string) => string | undefined;

/** A namespace's own way comes first. */
export function spellerOf(surveys: readonly Survey[]): Speller {
  const spellings = surveys.flatMap(({ namespace, body, texts }) =>
    [
      ...body.references.flatMap(({ path }) => path),
      ...(texts[0]?.selectList().items ?? []).flatMap(({ label }) => label.split('.')),
    ]
      .filter((name) => /^[a-z]/.test(name))
      .map((name) => ({ namespace, name })),
  );
  const byName = groupBy(spellings, ({ name }) => name.toLowerCase());
  return (name, namespace) => {
    const found = byName.get(name.toLowerCase())?.filter((each) => /[A-Z]/.test(each.name)) ?? [];
    return (found.find((each) => each.namespace === namespace) ?? found[0])?.name;
  };
}
