import { annotation, type ClassOrMemberDecorator } from '../../container/annotations';
import { AopConfigError } from '../../container/errors';

/** Sends the statements of a method, a class or a mapper to one of `spring.datasource.dynamic.datasource`. */
export function UseDataSource(name: string): ClassOrMemberDecorator {
  if (typeof name === 'string' && name !== '') return annotation(UseDataSource, name);
  throw new AopConfigError("@UseDataSource needs the name of a data source, as in @UseDataSource('reports').");
}
