import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { designMetadata } from '../../container/annotations';
import type { AdvisedMethod } from '../../container/aop/join-point';
import type { CallTrail } from '../../mapper/discovery/call-trail';
import { findClass } from '../../mapper/discovery/find-class';
import { type Class, lineageOf } from '../../support';
import { mapperMethodOf } from '../mybatis/mapper-factory-bean';

/** The helpers into which tsc, swc, Babel and esbuild turn `async` for an old target. */
const COMPILED_ASYNC = /\b(__awaiter|_async_to_generator|_asyncToGenerator|__async)\b/;

const PLAIN_TYPES: readonly unknown[] = [String, Number, Boolean, BigInt, Symbol, Array];

export function isGenerator({ implementation }: AdvisedMethod): boolean {
  return types.isGeneratorFunction(implementation);
}

/** `emit` and its like are inherited from Node, and the listeners that they call are no part of the class. */
export function isEmitterMethod({ name, implementation }: AdvisedMethod): boolean {
  return implementation === Reflect.get(EventEmitter.prototype, name);
}

/** Whether a method's work goes on in an iterator after the call has returned. */
export function isStreaming({ type, name, implementation }: AdvisedMethod): boolean {
  return types.isGeneratorFunction(implementation) || mapperMethodOf(type, name)?.returns === 'cursor';
}

/** Whether a function is `async`, or was before it was compiled. */
export function wasWrittenAsync(method: unknown): boolean {
  return types.isAsyncFunction(method) || COMPILED_ASYNC.test(String(method));
}

/** Whether decorator metadata shows that a method returns no promise. */
export function isDeclaredSynchronous(prototype: object, member: string | symbol, method: unknown): boolean {
  return !types.isAsyncFunction(method) && PLAIN_TYPES.includes(designMetadata('returntype', prototype, member));
}

/** A decorator on a class records nothing of its methods, but their source may tell. */
function isAnnotatedAsPromise(type: Class, name: string, trail: CallTrail): boolean {
  const owner = lineageOf(type).find(({ prototype }) => Object.hasOwn(prototype as object, name));
  const members = (owner && findClass(owner, [trail]))?.node.body.body ?? [];
  return members.some((member) => {
    if (member.type !== 'ClassMethod' && member.type !== 'TSDeclareMethod') return false;
    if (member.key.type !== 'Identifier' || member.key.name !== name) return false;
    const returned = member.returnType?.type === 'TSTypeAnnotation' ? member.returnType.typeAnnotation : undefined;
    const typeName = returned?.type === 'TSTypeReference' ? returned.typeName : undefined;
    return typeName?.type === 'Identifier' && typeName.name === 'Promise';
  });
}

/** Whether a method is known to return a promise before it is called. `trail` leads to the source of its class. */
export function returnsPromise({ type, name, isAsync, implementation }: AdvisedMethod, trail?: CallTrail): boolean {
  if (isAsync || wasWrittenAsync(implementation)) return true;
  return trail !== undefined && isAnnotatedAsPromise(type, name, trail);
}
