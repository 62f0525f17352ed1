// Holds the reader to the checker. Users never see which of them answered, so this test alone goes behind the API.
import { readFileSync } from 'node:fs';
import { askChecker, questionAbout } from '../../declarations/checker/ask-checker';
import type { DeclaredType } from '../../declarations/declared-type';
import { draftMapper } from '../../declarations/read-mapper';
import { classesOf } from '../../declarations/static-decorators';
import { openModule } from '../../declarations/syntax/open-module';

const file = require.resolve('./fixtures/forms.ts');
const classes = classesOf(openModule(file));
const [plain, hard] = ['Plain', 'Hard'].map((name) => classes.find(({ entity }) => entity.name === name));
const questions = [plain, hard].map(({ entity }) => questionAbout(entity, 'methods'));
const [plainAnswers, hardAnswers] = [...askChecker(questions).values()].map(({ methods }) => methods);

const isName = (name?: string) => /^[A-Z]\w*$/.test(name ?? '');

/** All that the engine uses of a type. `full` adds what only some features look at. */
function show(type: DeclaredType, full: boolean, path: DeclaredType[] = []): string {
  const inner = (part) => show(part, full, [...path, type]);
  const member = (name, { optional, required, type }) =>
    `${name}${optional ? '?' : ''}${required ? '!' : ''}: ${inner(type)}`;
  switch (type.kind) {
    case 'unknown':
      return type.unresolved ?? (full ? type.oneOf?.map(inner).join(' or ') : undefined) ?? 'unknown';
    case 'enum':
      return `${isName(type.name) ? type.name : ''}(${[...type.members].map(([name, value]) => (name === value ? name : `${name}=${value}`)).join('|')})`;
    case 'map':
      return `map<${inner(type.key)}, ${inner(type.element)}>`;
    case 'object': {
      if (path.filter(({ kind }) => kind === 'object').length > 3) return '…';
      const fields = [...type.fields].map(([name, field]) => member(name, field)).sort();
      const text = `${type.class ? 'new ' : ''}{ ${[...fields, ...(type.open ? ['...'] : [])].join(', ')} }`;
      if (!full) return text;
      const parameters = type.class?.constructorParameters.map((each) => member(each.name, each));
      const computed = [...(type.computed ?? [])].sort();
      return `${type.name}@${type.origin?.line} ${text} (${parameters}) ${JSON.stringify(type.class?.exportedAs)} ${computed}`;
    }
    default:
      if (full && 'places' in type) return `[${type.places.map(inner)}, ...${inner(type.element)}]`;
      return 'element' in type ? `${type.kind}<${inner(type.element)}>` : type.kind;
  }
}

function showMethod(method) {
  if (typeof method === 'string') return method;
  const { row, key, parameters, ...rest } = method;
  const shown = parameters.map(({ type, ...parameter }) => ({ ...parameter, type: show(type, true) }));
  return { ...rest, row: show(row, true), key: key && show(key, true), parameters: shown };
}

describe('of a plain type the reader is sure, and says what the checker says', () => {
  test.each(draftMapper(plain).members)('$name', ({ name, method }) => {
    expect([...method.doubts]).toEqual([]);
    expect(plainAnswers.get(name).gaps).toEqual([]);
    expect(showMethod(method.value)).toEqual(showMethod(plainAnswers.get(name).value));
  });
});

describe('of any other the reader knows that it is unsure, and the checker has the row that the comment gives', () => {
  const lines = readFileSync(file, 'utf8').split('\n');
  test.each(draftMapper(hard).members)('$name', ({ name, origin, method }) => {
    const { value, gaps } = hardAnswers.get(name);
    expect(method.doubts.size).toBeGreaterThan(0);
    expect(gaps).toEqual([]);
    const shown = typeof value === 'string' ? value : `${value.returns} ${show(value.row, false)}`;
    expect(`// ${shown}`).toBe(lines[origin.line - 2].trim());
  });
});
