import { type Class, didYouMean, type Origin, problemAt } from '../../support';
import type { MapperDefinition, StatementDefinition, StatementOptions } from '../definitions';
import type { SqlNode } from '../sql/sql-node';
import { parseScript } from '../xml/parse-mapper-xml';
import type { MemberDecorations } from './decorator-options';
import { defineResultMap } from './define-result-map';

const OPTION_NAMES: readonly string[] = [
  'affectData',
  'databaseId',
  'fetchSize',
  'flushCache',
  'keyColumn',
  'keyProperty',
  'resultOrdered',
  'resultSets',
  'statementType',
  'timeout',
  'useCache',
  'useGeneratedKeys',
] satisfies (keyof StatementOptions)[];

/** Turns the decorators of one method into the definitions that XML would have given. */
export function defineMember(
  namespace: string,
  name: string,
  member: MemberDecorations,
  origin: Origin,
  mapper: Class,
): MapperDefinition {
  check(`${namespace}.${name}`, member, origin);
  const { statements, options } = member;
  const parse = (sql: string | readonly string[]): readonly SqlNode[] => parseScript([sql].flat().join('\n'), origin);
  const ownMap = defineResultMap(name, member, origin);
  const selectKeys = member.selectKeys.map(({ statement, before, ...rest }) => ({
    ...rest,
    origin,
    order: before ? ('BEFORE' as const) : ('AFTER' as const),
    body: parse(statement),
  }));
  return {
    origin,
    namespace,
    fragments: [],
    parameterMaps: [],
    resultMaps: ownMap ? [ownMap] : [],
    statements: statements.map(({ sql, context, ...own }): StatementDefinition => ({
      ...(options.find(({ databaseId }) => databaseId === own.databaseId) ??
        options.find(({ databaseId }) => !databaseId)),
      ...own,
      ...(typeof sql === 'function'
        ? { body: [], provider: sql, contextOf: context ? mapper : undefined }
        : { body: parse(sql) }),
      origin,
      id: name,
      resultMap: member.resultMap ?? ownMap?.id,
      selectKeys,
    })),
  };
}

function check(
  id: string,
  { statements, options, selectKeys, resultMap, results, constructorArgs, discriminator }: MemberDecorations,
  origin: Origin,
): void {
  const hasUnnamedMap = (results ?? constructorArgs ?? discriminator) && !results?.id;
  const needsStatement = options.length > 0 || selectKeys.length > 0 || resultMap !== undefined || hasUnnamedMap;
  if (needsStatement && statements.length === 0) {
    throw problemAt(
      origin,
      `${id} has decorators that apply only beside @Select, @Insert, @Update or @Delete. For a statement in XML, use its attributes.`,
    );
  }
  for (const key of options.flatMap((each) => Object.keys(each))) {
    if (!OPTION_NAMES.includes(key)) {
      throw problemAt(origin, `@Options of ${id} has no ${key}.${didYouMean(key, OPTION_NAMES)}`);
    }
  }
}
