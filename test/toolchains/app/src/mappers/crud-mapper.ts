export abstract class CrudMapper<T> {
  abstract findById(id: number): Promise<T | null>;
  abstract insert(row: Partial<T>): Promise<number>;
}
