// Type handlers, caches and statics exist only as code. Here they get stand-ins, so that the mappers can compile.
import { MemoryCache } from '../../mapper/cache/cache';
import { isBuiltInCacheType } from '../../mapper/cache/cache-regions';
import type { MybatisConfiguration } from '../../mapper/configuration';
import type { MapperDefinition, ResultMapDefinition } from '../../mapper/definitions';
import { ExpressionError } from '../../mapper/expression/values';
import { splitMarks } from '../../mapper/sql/split-marks';
import { descendants, type SqlNode, textsOf } from '../../mapper/sql/sql-node';
import { collectProblems, type Origin } from '../../support';
import { unlessThrown } from './unless-thrown';

/** Something that the mappers name, and that is not built in. */
export type Need = { readonly origin: Origin; readonly name: string } & (
  | { readonly kind: 'type handler' | 'cache' }
  | { readonly kind: 'static'; readonly member: string; readonly isFunction: boolean }
);

const STATIC = /@([\w.$]+)@(\w+)\s*(\()?|\bnew\s+([\w.$]+)\s*\(/g;

const handlers = (origin: Origin, ...names: (string | undefined)[]): Need[] =>
  names.flatMap((name) => (name === undefined ? [] : [{ kind: 'type handler', origin, name }]));

function needsOfMap({ mappings, discriminator }: ResultMapDefinition): Need[] {
  const inner = [...mappings, ...(discriminator?.cases ?? [])].map(({ resultMap }) => resultMap);
  const columns = discriminator ? [...mappings, discriminator] : mappings;
  return [
    ...columns.flatMap(({ origin, typeHandler }) => handlers(origin, typeHandler)),
    ...inner.flatMap((map) => (typeof map === 'object' ? needsOfMap(map) : [])),
  ];
}

function expressionOf(node: SqlNode): string {
  if (node.kind === 'if') return node.test;
  if (node.kind === 'bind') return node.value;
  return node.kind === 'foreach' ? node.collection : '';
}

function needsOfNode(node: SqlNode): Need[] {
  const { origin } = node;
  const marks = textsOf(node).flatMap((text) => splitMarks(text, '#$').marks.map(({ content }) => content));
  const expressions = [expressionOf(node), ...marks].join('\n');
  const statics = [...expressions.matchAll(STATIC)].map(([, owner, member = 'new', call, made]): Need => ({
    kind: 'static',
    origin,
    name: owner ?? made!,
    member,
    isFunction: Boolean(call ?? made),
  }));
  return [...statics, ...handlers(origin, ...marks.map((mark) => /typeHandler\s*=\s*([\w.$]+)/.exec(mark)?.[1]))];
}

function needsOf({ cache, statements, fragments, resultMaps, parameterMaps }: MapperDefinition): Need[] {
  const bodies = [...statements, ...statements.flatMap(({ selectKeys }) => selectKeys), ...fragments];
  return [
    ...(typeof cache?.type === 'string' ? [{ kind: 'cache', origin: cache.origin, name: cache.type } as const] : []),
    ...resultMaps.flatMap(needsOfMap),
    ...parameterMaps.flatMap(({ origin, parameters }) =>
      handlers(origin, ...parameters.map((each) => each.typeHandler)),
    ),
    ...bodies.flatMap(({ body }) => descendants(body).flatMap(needsOfNode)),
  ];
}

function isMet({ sources }: MybatisConfiguration, need: Need): boolean {
  const { name, origin } = need;
  if (need.kind === 'static') {
    return unlessThrown(ExpressionError, () => sources.functions.find(name, need.member)) !== undefined;
  }
  if (need.kind === 'cache') return isBuiltInCacheType(name) || sources.caches.types.has(name);
  return collectProblems([], () => sources.handlers.named(name, origin)) !== undefined;
}

/** Stands for a function of the application. */
export function uncallable(): never {
  throw new ExpressionError('It is code of the application, which does not run here.');
}

export const STAND_IN_HANDLER = { toDatabase: uncallable, fromDatabase: uncallable };

/** Gives a stand-in to each need that `isSupplied`, and returns those needs, each once. */
export function standInForCode(configuration: MybatisConfiguration, isSupplied: (need: Need) => boolean): Need[] {
  configuration.sources.caches.isOffline = true;
  const decorated = [...configuration.compilation.mappers.values()].flatMap(({ definitions }) => definitions);
  const definitions = [...configuration.sources.xml, ...decorated];
  const needs = [
    ...definitions.flatMap(needsOf),
    ...definitions.slice(0, 1).flatMap(({ origin }) => handlers(origin, configuration.settings.defaultEnumTypeHandler)),
  ];
  return needs.filter((need) => {
    if (isMet(configuration, need) || !isSupplied(need)) return false;
    const { name } = need;
    if (need.kind === 'static') {
      const value = need.isFunction ? uncallable : name + need.member;
      configuration.configure({ statics: { [name]: { [need.member]: value } } });
    } else if (need.kind === 'cache') configuration.addCacheType(name, MemoryCache);
    else configuration.addTypeHandler(STAND_IN_HANDLER, { name, types: [] });
    return true;
  });
}
