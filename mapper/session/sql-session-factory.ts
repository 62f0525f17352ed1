import type { DataSource } from '../../database/data-source';
import type { MybatisConfiguration } from '../configuration';
import { type SessionOptions, SqlSession } from './sql-session';

/** A configuration and the database that its statements run on. */
export class SqlSessionFactory {
  readonly configuration: MybatisConfiguration;
  readonly dataSource: DataSource;

  constructor(configuration: MybatisConfiguration, dataSource: DataSource) {
    this.configuration = configuration;
    this.dataSource = dataSource;
  }

  /** The session takes a connection with its first statement. Close it when you are done. */
  openSession(options: SessionOptions = {}): SqlSession {
    return new SqlSession(this.configuration, this.dataSource, options);
  }
}
