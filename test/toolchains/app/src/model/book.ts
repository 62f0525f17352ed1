/** The driver alone would give `inPrint` and `isbn` as numbers, and `price` as text. */
export class Book {
  id!: number;
  title!: string;
  inPrint!: boolean;
  isbn!: bigint;
  price!: number;
  addedAt!: Date;
  copies!: number;

  label(): string {
    return `${this.title}, ${this.price.toFixed(2)}`;
  }
}
