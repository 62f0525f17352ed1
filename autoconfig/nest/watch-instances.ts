// Nest has no hook for "an object was made". Its lifecycle hooks come after the routes have taken their handlers, and
// never for a request-scoped or lazily loaded provider. So this wraps the methods by which Nest makes objects.
import { ModuleRef, type ModulesContainer, type NestContainer } from '@nestjs/core';
import { Injector } from '@nestjs/core/injector/injector.js';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import type { Module } from '@nestjs/core/injector/module.js';
import { type Method, overrideMethod } from '../../container/objects';
import { ConfigurationError } from '../../support';

/** May be told of one object several times. What `ModuleRef.create` makes has no `provider`. */
type Watcher = (instance: unknown, provider?: InstanceWrapper) => void;

const watchers = new WeakMap<ModulesContainer, Watcher>();
const visited = new WeakSet<Module>();
/** Nest does not note its module on a middleware. */
const middlewareHosts = new WeakMap<InstanceWrapper, Module>();
let isInstalled = false;

/** Tells of the values, which Nest never makes, and of what it has made already. */
function visit(module: Module, watcher: Watcher): void {
  visited.add(module);
  for (const collection of [module.providers, module.controllers, module.injectables]) {
    for (const provider of collection.values()) {
      watcher(provider.instance, provider);
      for (const held of provider.getStaticTransientInstances()) watcher(held?.instance, provider);
    }
  }
}

function report(module: Module | undefined, instance: unknown, provider?: InstanceWrapper): void {
  if (!module) return;
  const watcher = watchers.get((module['container'] as NestContainer).getModules());
  if (!watcher) return;
  if (!visited.has(module)) visit(module, watcher);
  watcher(instance, provider);
}

function wrapMethod(prototype: object, name: string, wrap: (original: Method) => Method): void {
  const original: unknown = Reflect.get(prototype, name);
  if (typeof original === 'function') return overrideMethod(prototype, name, wrap(original as Method));
  throw new ConfigurationError(
    `This release of Nest has no ${prototype.constructor.name}.${name}, without which @Transactional cannot work. ` +
      'Upgrade beanbatis, or use an earlier Nest.',
  );
}

function afterMaking(prototype: object, observe: (instance: unknown, args: unknown[]) => void): void {
  wrapMethod(prototype, 'instantiateClass', (original) => {
    return async function (...args) {
      const instance = await original.apply(this, args);
      observe(instance, args);
      return instance;
    };
  });
}

/** Must come before Nest begins to make providers. It changes nothing for an application that nobody watches. */
export function installHooks(): void {
  if (isInstalled) return;
  afterMaking(Injector.prototype, (instance, args) => {
    const provider = args[1] as InstanceWrapper;
    report(provider.host ?? middlewareHosts.get(provider), instance, provider);
  });
  afterMaking(ModuleRef.prototype, (instance, args) => report(args[1] as Module, instance));
  wrapMethod(Injector.prototype, 'loadMiddleware', (original) => {
    return function (...args) {
      middlewareHosts.set(args[0] as InstanceWrapper, args[2] as Module);
      return original.apply(this, args);
    };
  });
  isInstalled = true;
}

/** Tells `watcher` of every object of one application: those that are there, and each new one before it is injected. */
export function watchInstances(modules: ModulesContainer, watcher: Watcher): void {
  watchers.set(modules, watcher);
  for (const module of modules.values()) visit(module, watcher);
}
