// Oxc, which compiles for Vite 8 and so for Vitest, drops an abstract property together with its decorators.
import type * as t from '@babel/types';
import type { ClassSource } from '../../declarations/read-mapper';
import { decoratorsOf, type DecoratorUse } from '../../declarations/static-decorators';
import { keyOf } from '../../declarations/syntax/nodes';
import { isFullyStatic } from '../../declarations/syntax/static-value';
import { type Class, isAnnotated, lineageOf, type Problem } from '../../support';
import { decorationsOf, type MapperMemberDecorator } from '../binding/decorator-options';
import * as mapperDecorators from '../binding/decorators';

type DecoratorFactory = (...args: readonly unknown[]) => MapperMemberDecorator;

const FACTORIES = new Map(Object.entries(mapperDecorators) as [string, DecoratorFactory][]);

const REMEDY =
  'Only statement decorators with constant arguments can be read from the source instead. ' +
  'Compile with tsc, swc or esbuild; under Vitest, add the plugin unplugin-swc.';

function isDecoratedAbstract(node: t.Node): node is t.ClassProperty {
  return node.type === 'ClassProperty' && node.abstract === true && !!node.decorators?.length;
}

const canRestore = (use: DecoratorUse): boolean => FACTORIES.has(use.name) && use.arguments.every(isFullyStatic);

function restoreOn(owner: Class, source: ClassSource): Problem[] {
  const { name: className, scope } = source.entity;
  const hasRun = (name: string): boolean => decorationsOf(owner).members.has(name) || isAnnotated(owner, name);
  const suspects = source.node.body.body.filter(isDecoratedAbstract).filter((node) => !hasRun(keyOf(node) ?? ''));
  if (suspects.length === 0) return [];
  const written = decoratorsOf(source).filter((use) => use.member !== undefined);
  return suspects.flatMap((node) => {
    const name = keyOf(node) ?? '';
    const uses = written.filter((use) => use.member === name);
    // Another library's decorator may have run without our knowing.
    if (uses.length === 0) return [];
    if (uses.length !== node.decorators?.length || !uses.every(canRestore)) {
      const message = `The compiler has dropped the decorators of the abstract property ${className}.${name}. ${REMEDY}`;
      return [{ ...scope.originOf(node.key), message }];
    }
    for (const use of uses.toReversed()) FACTORIES.get(use.name)!(...use.arguments)(owner.prototype as object, name);
    return [];
  });
}

/** Applies the decorators that the sources of a mapper show but that never ran, and reports those that it cannot. */
export function restoreDecorators(type: Class, sources: readonly ClassSource[]): Problem[] {
  return sources.flatMap((source) => {
    const { file, loaded } = source.entity.scope.source;
    const owner = lineageOf(type).find(({ name }) => name === source.entity.name);
    // A source that is not the very file that ran may be newer than it.
    return owner && file === loaded ? restoreOn(owner, source) : [];
  });
}
