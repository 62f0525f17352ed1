import { LRUCache } from 'lru-cache';
import type { SqlProvider } from '../definitions';
import { located, type Origin } from '../../support/problems';
import { BindingError } from '../errors';
import type { SqlSource } from '../sql/compile-sql';
import { MethodArguments } from '../sql/method-arguments';

type Render = SqlSource['render'];

const MAX_TEXTS = 256;

/** Renders whatever text the provider gives, compiling each text once. */
export function providedSql(
  id: string,
  origin: Origin,
  provider: SqlProvider,
  compile: (text: string) => Render,
): Render {
  const compiled = new LRUCache<string, Render>({ max: MAX_TEXTS, memoMethod: compile });
  return (parameter, syntax) => {
    const args = parameter instanceof MethodArguments ? parameter.values : [parameter];
    const text: unknown = provider(...(args as never[]));
    if (typeof text === 'string') return compiled.memo(text)(parameter, syntax);
    throw new BindingError(
      located(origin, `The provider of ${id} must return the SQL as a string, not ${typeof text}.`),
    );
  };
}
