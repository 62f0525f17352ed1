import type { MethodDeclaration } from '../../declarations/declared-type';
import type { Origin } from '../../support/problems';
import { UNKNOWN } from '../types/java-types';
import type { MapperMethod } from './mapper-decorator';

/** The declarations that the `methods` option of `@Mapper` stands for. */
export function declareMethods(
  methods: Readonly<Record<string, MapperMethod>>,
  declaredIn: string,
  origin: Origin,
): MethodDeclaration[] {
  return Object.entries(methods).map(([name, { params = [], returns }]) => ({
    origin,
    name,
    declaredIn,
    parameters: params.map((parameter) => ({ name: parameter, type: UNKNOWN, optional: true })),
    returns,
    empty: 'null',
    row: UNKNOWN,
  }));
}
