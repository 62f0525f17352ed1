// The uses of our decorators in source text, for tools that must not run it.
import type * as t from '@babel/types';
import type { Origin } from '../support';
import { asClass, type ClassSource } from './read-mapper';
import type { LexicalScope } from './syntax/lexical-scope';
import { forEachChild, keyOf, nameOf, pathOf } from './syntax/nodes';
import { ownName, resolvePath } from './syntax/resolve-name';
import { type StaticValue, staticValue } from './syntax/static-value';

/** A call or a `new`, such as `configuration.addMapper(OrderMapper)`. */
export interface CallUse {
  /** The last part of the callee's name. For a decorator, the name that beanbatis exports it under. */
  readonly name: string;
  readonly arguments: readonly StaticValue[];
  readonly origin: Origin;
}

export interface DecoratorUse extends CallUse {
  /** The property or method that it is on; none when it is on the class. */
  readonly member?: string;
}

function useOf(call: t.Node, scope: LexicalScope, member: string | undefined): DecoratorUse[] {
  if (call.type !== 'CallExpression') return [];
  const name = ownName(resolvePath(pathOf(call.callee) ?? [], scope)?.entity);
  if (name === undefined) return [];
  const values = call.arguments.map((argument) => staticValue(argument, scope));
  return [{ name, arguments: values, origin: scope.originOf(call), member }];
}

/** Plain JavaScript calls its decorators: `Mapper()(Orders)`, `Select('…')(Orders.prototype, 'count')`. */
function calledOn({ entity: { name, scope } }: ClassSource): DecoratorUse[] {
  return scope.node.body.flatMap((statement) => {
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'CallExpression') return [];
    const [target, member] = statement.expression.arguments;
    if (!target || pathOf(target)?.[0] !== name) return [];
    return useOf(statement.expression.callee, scope, member && nameOf(member));
  });
}

/** Our decorators on a class and on its own members, in the order in which they are written. */
export function decoratorsOf(source: ClassSource): DecoratorUse[] {
  const written = (decorators: t.Decorator[] | null | undefined, member?: string): DecoratorUse[] =>
    (decorators ?? []).flatMap(({ expression }) => useOf(expression, source.entity.scope, member));
  const onMembers = source.node.body.body.flatMap((node) =>
    'key' in node ? written(node.decorators, keyOf(node)) : [],
  );
  return [...written(source.node.decorators), ...onMembers, ...calledOn(source)];
}

/** The calls in a file of the functions, methods and constructors that have one of these names. */
export function callsIn(module: LexicalScope, names: readonly string[]): CallUse[] {
  const calls: CallUse[] = [];
  const visit = (node: t.Node, outer: LexicalScope): void => {
    const scope = outer.children.find((child) => child.node === node) ?? outer;
    if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      const name = nameOf(node.callee.type === 'MemberExpression' ? node.callee.property : node.callee) ?? '';
      const values = names.includes(name) && node.arguments.map((argument) => staticValue(argument, scope));
      if (values) calls.push({ name, arguments: values, origin: scope.originOf(node) });
    }
    forEachChild(node, (child) => visit(child, scope));
  };
  visit(module.node, module);
  return calls;
}

/** The classes that a file declares at its top level, exported or not. */
export function classesOf(module: LexicalScope): ClassSource[] {
  return [...module.locals.values()].flatMap((binding) => asClass(binding) ?? []);
}
