import type { Class } from '../../support';
import { annotation, checkParentheses, isDecoratorCall } from '../annotations';
import type { MemberDecorator } from '../decorators/bean';

/** Sends events to `@EventListener` methods. The application context is one. */
export abstract class ApplicationEventPublisher {
  /** Calls the listeners of the event's class and its base classes, one after another. The first failure rejects. */
  abstract publishEvent(event: object): Promise<void>;
}

/** Published once every bean has started, before the runners. */
export class ContextRefreshedEvent {}

/** Published once the runners have finished. */
export class ApplicationReadyEvent {}

/** Published when shutdown begins, while every bean still works. */
export class ContextClosedEvent {}

/** A class of events, or an arrow function that gives one which is not defined yet. */
export type EventType = Class | (() => Class);

/**
 * Decides when a listener runs. It is called as the event is published, in the publisher's async context, and may
 * call `deliver` now, later or never. The publisher awaits what it returns.
 */
export type ListenerScheduler = (deliver: () => unknown, event: object) => unknown;

export interface ListenerDeclaration {
  /** With none, the declared type of the method's parameter. */
  readonly types: readonly EventType[];
  readonly schedule?: ListenerScheduler;
}

/** The decorator behind `@EventListener`, and behind listeners that another layer defers. */
export function listener(types: readonly EventType[], schedule?: ListenerScheduler): MemberDecorator {
  return annotation(listener, { types, schedule } satisfies ListenerDeclaration);
}

/** Calls a method with each published event of these classes; by default, of the class of its parameter. */
export function EventListener(...types: EventType[]): MemberDecorator {
  checkParentheses('@EventListener', isDecoratorCall(types));
  return listener(types);
}
