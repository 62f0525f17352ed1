// When a provider fails, Nest gives nobody an application to close, and goes on making the other providers.
import { INJECTABLE_WATERMARK } from '@nestjs/common/constants.js';
import type { ModulesContainer } from '@nestjs/core';
import { UnknownDependenciesException } from '@nestjs/core/errors/exceptions/unknown-dependencies.exception.js';
import { ConfigurationError, messageOf } from '../../support';
import { log } from '../log';
import { OPTIONS } from './options';

const failed = new WeakSet<ModulesContainer>();
const closers = new WeakMap<ModulesContainer, () => Promise<void>>();

/** Has `close` called if the application does not start. Throws if that is known already, so that nothing is opened. */
export function closeOnFailedStart(modules: ModulesContainer, close: () => Promise<void>): void {
  if (failed.has(modules)) {
    throw new ConfigurationError('BeanbatisModule was not started, since its application failed.');
  }
  closers.set(modules, close);
}

/** Nest misses a mapper before any factory has run, and advises to list it as a provider, which would not help. */
function explainMissingMapper(error: unknown): void {
  if (!(error instanceof UnknownDependenciesException)) return;
  const wanted: unknown = error.context.name;
  // A mapper needs no decorator, so all that can be known is that the class is no ordinary provider.
  if (typeof wanted !== 'function' || Reflect.hasMetadata(INJECTABLE_WATERMARK, wanted)) return;
  const remedy =
    `If ${wanted.name} is a mapper, list it in BeanbatisModule.forRoot({ mappers: [${wanted.name}] }). With ` +
    'forRootAsync, mappers must stand beside useFactory, and not in what that returns.';
  const { message } = error;
  error.message = `${message}\n${remedy}`;
  error.stack = error.stack?.replace(message, () => error.message);
}

/** Never rejects, since `error` is what the caller must hear of. */
export async function failStart(modules: ModulesContainer, error: unknown): Promise<void> {
  const hasModule = [...modules.values()].some(({ providers }) => providers.has(OPTIONS));
  if (!hasModule) return;
  failed.add(modules);
  explainMissingMapper(error);
  try {
    await closers.get(modules)?.();
  } catch (failure) {
    log.log('error', `The database could not be closed after a failed start: ${messageOf(failure)}`);
  }
}
