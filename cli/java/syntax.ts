// What a Java file declares, as it is written: no name in it is resolved.
import type { Origin } from '../../support';

/** `int`, `List<? extends Order>` or `a.Outer.Inner`. An array has the name `[]`, and its element as its argument. */
export interface WrittenType {
  readonly name: string;
  readonly args: readonly WrittenType[];
}

/** An expression, as far as constants and annotations need. */
export type Expression =
  | { readonly kind: 'literal'; readonly value: string | number | boolean }
  | { readonly kind: 'name' | 'class'; readonly name: string }
  | { readonly kind: 'sum'; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'annotation'; readonly annotation: Annotation }
  | { readonly kind: 'other'; readonly text: string };

export interface Annotation {
  readonly origin: Origin;
  readonly name: string;
  readonly values: ReadonlyMap<string, Expression>;
}

export interface Declaration {
  readonly origin: Origin;
  readonly name: string;
  readonly modifiers: ReadonlySet<string>;
  readonly annotations: readonly Annotation[];
  /** The lines of its doc comment. */
  readonly doc: readonly string[];
}

/** A field, a parameter or a component of a record. */
export interface Variable extends Declaration {
  readonly type: WrittenType;
  readonly value?: Expression | undefined;
}

export interface TypeParameter {
  readonly name: string;
  readonly bound: WrittenType | undefined;
}

export interface JavaMethod extends Declaration {
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly Variable[];
  readonly returns: WrittenType;
  readonly hasBody: boolean;
  /** It has a syntax error, so what was read of it may belong to its neighbour. */
  readonly isGarbled: boolean;
  /** The field that it returns, if it does nothing else. */
  readonly returnedField: string | undefined;
}

export interface EnumConstant extends Declaration {
  readonly args: readonly Expression[];
}

export interface JavaFile {
  readonly path: string;
  readonly package: string;
  /** Static ones too. A wildcard ends in `.*`. */
  readonly imports: readonly string[];
  readonly classes: JavaClass[];
}

export interface JavaClass extends Declaration {
  readonly kind: 'class' | 'interface' | 'enum' | 'record';
  /** With dots throughout. */
  readonly fullName: string;
  readonly file: JavaFile;
  readonly outer: JavaClass | undefined;
  readonly typeParameters: readonly TypeParameter[];
  readonly superclass: WrittenType | undefined;
  readonly interfaces: readonly WrittenType[];
  readonly fields: readonly Variable[];
  readonly methods: readonly JavaMethod[];
  /** For each constructor, the field that each of its parameters is stored in. */
  readonly constructors: readonly (readonly (string | undefined)[])[];
  readonly constants: readonly EnumConstant[];
  readonly nested: JavaClass[];
}
