// Nest has no hook for "an object was made". Its lifecycle hooks come after the routes have taken their handlers, never
// for a request-scoped or lazily loaded provider, and not at all when start-up fails. So this file, and no other, wraps
// methods of Nest.
import { ModuleRef, type ModulesContainer, type NestContainer } from '@nestjs/core';
import { Injector } from '@nestjs/core/injector/injector.js';
import { InstanceLoader } from '@nestjs/core/injector/instance-loader.js';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import type { Module } from '@nestjs/core/injector/module.js';
import { type Method, overrideMethod } from '../../container/objects';
import { ConfigurationError } from '../../support';
import { failStart } from './failed-start';
import { isHeardOf, reportInstance } from './watch-instances';

/** Nest does not note its module on a middleware. */
const middlewareHosts = new WeakMap<InstanceWrapper, Module>();
let isInstalled = false;

function unsupported(flaw: string): ConfigurationError {
  return new ConfigurationError(
    `This release of Nest ${flaw}, without which BeanbatisModule cannot work. Upgrade beanbatis, or use an earlier Nest.`,
  );
}

function wrapMethod(prototype: object, name: string, wrap: (original: Method) => Method): void {
  const original: unknown = Reflect.get(prototype, name);
  if (typeof original !== 'function') throw unsupported(`has no ${prototype.constructor.name}.${name}`);
  overrideMethod(prototype, name, wrap(original as Method));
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

function noticingFailure(original: Method): Method {
  return async function (...args) {
    try {
      return await original.apply(this, args);
    } catch (error) {
      // Only a lazy load names its modules, and the application outlives its failure.
      if (args.length === 0) await failStart((this as { container: NestContainer }).container.getModules(), error);
      throw error;
    }
  };
}

/** Must come before Nest begins to make providers. It changes nothing for an application that nobody watches. */
export function installHooks(): void {
  if (isInstalled) return;
  afterMaking(Injector.prototype, (instance, args) => {
    const provider = args[1] as InstanceWrapper;
    reportInstance(provider.host ?? middlewareHosts.get(provider), instance, provider);
  });
  afterMaking(ModuleRef.prototype, (instance, args) => reportInstance(args[1] as Module, instance));
  wrapMethod(Injector.prototype, 'loadMiddleware', (original) => {
    return function (...args) {
      middlewareHosts.set(args[0] as InstanceWrapper, args[2] as Module);
      return original.apply(this, args);
    };
  });
  wrapMethod(InstanceLoader.prototype, 'createInstancesOfDependencies', noticingFailure);
  isInstalled = true;
}

/** For a provider whose dependencies Nest has made. A method may still be there, and no longer be what makes them. */
export function checkHooks(modules: ModulesContainer): void {
  if (!isHeardOf(modules)) throw unsupported('does not make its providers with Injector.instantiateClass');
}
