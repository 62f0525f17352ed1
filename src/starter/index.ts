export * from '../autoconfig/public';
export * from '../container/environment/public';
export * from '../container/public';
export * from '../database/public';
export * from '../mapper/declarations/public';
export * from '../mapper/public';
export * from '../mapper/sql/public';
export { BeanbatisError, ConfigurationError } from '../support/errors';
export { configureLogging, type LoggingOptions, type LogLevel, type LogRecord } from '../support/logger';
