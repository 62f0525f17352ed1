import type { DeclaredType } from '../../declarations/declared-type';
import { problemAt, splitList } from '../../support';
import type { SelectKeyDefinition, StatementDefinition } from '../definitions';
import type { ResultMap } from '../results/result-map';
import { ResultPlan } from '../results/result-plan';
import { isComposite } from '../results/shape';
import { splitTypeNames } from '../types/java-types';
import { itemOf, Signature } from '../sql/signature';
import { compileSendable, isCall } from './compile-sendable';
import type { CompileContext, Output, SelectKey, Sendable, Statement, StatementSource } from './statement';

export function compileStatement(context: CompileContext, source: StatementSource): Statement {
  const { settings, types } = context;
  const { id, definition, namespace, method } = source;
  const { kind, origin, affectData = false, flushCache = kind !== 'select' } = definition;

  const keySource = keySourceOf(context, definition);
  const caller = method ?? source.counted;
  const signature = caller && new Signature(caller, splitList(keySource?.keyProperty), types.handlers);
  const selectKey =
    keySource && 'order' in keySource ? compileSelectKey(context, source, signature, keySource) : undefined;
  const generatedKeys = keySource === definition ? keysOf(context, id, signature, definition, undefined) : [];

  const region = context.regionOf(namespace);
  const mayCache = kind === 'select' && !affectData && !flushCache && !isCall(definition);

  const resultSets = splitList(definition.resultSets);
  const ordered = definition.resultOrdered ?? false;
  const planOf = (maps: ResultMap[]): ResultPlan =>
    new ResultPlan(maps, { id, origin, settings, types }, resultSets, ordered);
  const plans = new Map<DeclaredType | undefined, ResultPlan>();

  const sendable = compileSendable(context, source, signature, generatedKeys);
  const parts: Omit<Statement, keyof Sendable> = {
    writes: kind !== 'select' || affectData,
    clearsSession: !mayCache,
    readsCache: mayCache && definition.useCache !== false ? region : undefined,
    flushesCache: flushCache || affectData ? region : undefined,
    generatedKeys,
    selectKey,
    outputFor: (mapping) => ({
      property: mapping.property,
      column: undefined,
      target: types.targetFor(mapping, outputType(signature, mapping.property)),
    }),
    planFor(row = method?.row) {
      if (!plans.has(row)) plans.set(row, planOf(resultMapsOf(context, source, row)));
      return plans.get(row)!;
    },
    planForCount: () =>
      planOf([{ kind: 'value', id, origin, column: undefined, target: { type: { kind: 'number' } } }]),
    nested: (select) => context.nested(select),
  };
  // A spread would give each statement a hidden class of its own, which slows both start-up and calls.
  return Object.assign(sendable, parts);
}

function resultMapsOf(
  { resultMaps }: CompileContext,
  source: StatementSource,
  row: DeclaredType | undefined,
): ResultMap[] {
  const { id, namespace, definition } = source;
  const { origin, resultType, kind } = definition;
  const user = { id, namespace, origin };
  const references = splitList(definition.resultMap);
  const typeNames = references.length > 0 ? [] : splitTypeNames(resultType);
  // With several result maps or types, the method returns a list of lists.
  const element = row?.kind === 'array' ? row.element : undefined;
  const declared = references.length + typeNames.length > 1 ? element : row;
  if (references.length > 0) return references.map((reference) => resultMaps.resolve(reference, user, declared));
  if (kind !== 'select' || (resultType === undefined && row === undefined)) return [];
  const resolve = (type?: string): ResultMap => resultMaps.resolve({ origin, type, mappings: [] }, user, declared);
  return typeNames.length > 0 ? typeNames.map(resolve) : [resolve()];
}

function outputType(signature: Signature | undefined, property: string): DeclaredType | undefined {
  const found = signature?.followOutput(property);
  return found && 'type' in found ? itemOf(found.type) : undefined;
}

function keysOf(
  { types }: CompileContext,
  id: string,
  signature: Signature | undefined,
  { origin, keyProperty, keyColumn }: Pick<SelectKeyDefinition, 'origin' | 'keyProperty' | 'keyColumn'>,
  javaType: string | undefined,
): Output[] {
  const properties = splitList(keyProperty);
  const columns = splitList(keyColumn);
  if (properties.length > 1 && columns.length > 0 && columns.length !== properties.length) {
    throw problemAt(origin, `${id} has ${properties.length} key properties but ${columns.length} key columns.`);
  }
  return properties.map((property, index) => ({
    property,
    column: columns[index],
    target: types.targetFor({ origin, javaType }, outputType(signature, property)),
  }));
}

/** What says where a statement's keys go: its `<selectKey>`, or the statement itself if it generates them. */
export function keySourceOf(
  { sql, settings }: CompileContext,
  definition: StatementDefinition,
): SelectKeyDefinition | StatementDefinition | undefined {
  const { kind, selectKeys, useGeneratedKeys = settings.useGeneratedKeys && kind === 'insert' } = definition;
  const [key] = [sql.databaseId, undefined].flatMap((id) => selectKeys.filter((each) => each.databaseId === id));
  return key ?? (useGeneratedKeys ? definition : undefined);
}

function compileSelectKey(
  context: CompileContext,
  source: StatementSource,
  signature: Signature | undefined,
  key: SelectKeyDefinition,
): SelectKey {
  const { timeout } = source.definition;
  const { origin, body, order, resultType, statementType } = key;
  const namesKey = resultType !== undefined && !isComposite(context.types.names.resolve(resultType, origin));
  const id = `${source.id}!selectKey`;
  const definition = { origin, kind: 'select', id, body, statementType, timeout, selectKeys: [] } as const;
  return {
    query: compileSendable(context, { ...source, id, definition }, signature),
    order,
    keys: keysOf(context, source.id, signature, key, namesKey ? resultType : undefined),
  };
}
