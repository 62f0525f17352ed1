export { SqlSessionFactoryBuilder, type SqlSessionFactoryBuilderOptions } from './sql-session-factory-builder';
