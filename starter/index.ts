export * from '../autoconfig/public';
export * from '../container/public';
export * from '../database/public';
export * from '../mapper/public';
export { type ApplicationOptions, runApplication } from './run-application';
export type { Class } from '../support/class';
export { BeanbatisError, ConfigurationError } from '../support/errors';
export { configureLogging, type LoggingOptions, type LogLevel, type LogRecord } from '../support/logger';
