import type { DeclaredType } from '../../declarations/declared-type';
import { collectProblems } from '../../support';
import type { Compilation } from '../compilation';
import type { Mapping, ObjectMap } from '../results/result-map';
import { describeType, isLeftOut, noField } from '../sql/signature';
import { MapWalker } from './map-walker';
import type { Caller } from './rule-levels';
import type { Reporter, Warn } from './warning';

function checkProperty(map: ObjectMap, mapping: Mapping, declared: DeclaredType | undefined, warn: Warn): void {
  const { path, origin, argument } = mapping;
  if (argument !== undefined || (path.parents.length === 0 && map.shape.fields.has(path.name))) return;
  const names = [...path.parents.map(({ name }) => name), path.name];
  const shapes = [map.shape, ...path.parents.map(({ shape }) => shape)];
  const at = names.findIndex((name, index) => !shapes[index]!.rest && !shapes[index]!.fields.has(name));
  const [name, shape] = [names[at], shapes[at]];
  if (!name || !shape || (at === 0 && isLeftOut(declared, name))) return;
  const owner = shape.name === 'the result' && declared ? describeType(declared) : shape.name;
  const message = `${map.id} maps ${names.join('.')}, but ${noField(owner, name, shape.fields.keys())}`;
  warn('unknown-property', origin, message, `${owner}.${name}`);
}

/** Warns of each property that a result map sets, and that its declared type lacks. */
export function checkResultProperties(compilation: Compilation, reporter: Reporter): void {
  const walker = new MapWalker(compilation.context, (map, mapping, declared, own) =>
    checkProperty(map, mapping, declared, reporter.warnOf(map.id, own)),
  );
  const walk = (caller: Caller & { id: string }, row?: DeclaredType): void =>
    collectProblems([], () => {
      const statement = compilation.statement(caller.id);
      if (statement.kind === 'select') walker.walk(statement.planFor(row), row, reporter.levelsOf(caller));
    });
  const unbound = new Set(compilation.context.catalog.statements.ids());
  for (const mapper of compilation.mappers.values()) {
    for (const method of mapper.methods) {
      const id = compilation.statementIdOf(mapper, method);
      if (id === undefined) continue;
      unbound.delete(id);
      walk({ id, mapper, method }, method.row);
    }
  }
  for (const id of unbound) walk({ id });
  walker.walkRemaining();
}
