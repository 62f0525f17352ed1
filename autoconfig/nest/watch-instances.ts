import type { ModulesContainer, NestContainer } from '@nestjs/core';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import type { Module } from '@nestjs/core/injector/module.js';

/** May be told of one object several times. What `ModuleRef.create` makes has no `provider`. */
type Watcher = (instance: unknown, provider?: InstanceWrapper) => void;

const watchers = new WeakMap<ModulesContainer, Watcher>();
const visited = new WeakSet<Module>();
const heardOf = new WeakSet<ModulesContainer>();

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

/** Called for each object that Nest has made. */
export function reportInstance(module: Module | undefined, instance: unknown, provider?: InstanceWrapper): void {
  if (!module) return;
  const modules = (module['container'] as NestContainer).getModules();
  heardOf.add(modules);
  const watcher = watchers.get(modules);
  if (!watcher) return;
  if (!visited.has(module)) visit(module, watcher);
  watcher(instance, provider);
}

/** Whether Nest has told of any object of this application. */
export function isHeardOf(modules: ModulesContainer): boolean {
  return heardOf.has(modules);
}

/** Tells `watcher` of every object of one application: those that are there, and each new one before it is injected. */
export function watchInstances(modules: ModulesContainer, watcher: Watcher): void {
  watchers.set(modules, watcher);
  for (const module of modules.values()) visit(module, watcher);
}
