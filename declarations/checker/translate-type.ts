// Turns the checker's types into the reader's, with the reader's own rules for unions, aliases and built-in types.
import type * as TS from 'typescript';
import { isInPackage } from '../syntax/module-files';
import { builtInType } from '../types/built-in-types';
import { intersection, tuple, union } from '../types/combine';
import { aliased, hasName, lazyObject, type Reading, type Shape, UNKNOWN, unknownWith } from '../types/reading';
import { compiler } from './compiler';
import { KNOWN_FILE } from './known-modules';
import { isErrorType, isPlatform, originOf, targetOf, textOf } from './nodes';
import type { Checked } from './program';
import { keywordOf, literalOf } from './translate-scalar';
import { shapeOfType, type Translating } from './translate-shape';

/** These end types that grow as they recur, such as `interface Nest<T> { inner: Nest<T[]> }`. */
const MAX_DEPTH = 100;
const MAX_NESTING = 24;
const MAX_INSTANCES = 2000;

const opaque = (unresolved: string): Reading => ({ type: { kind: 'unknown', unresolved } });

export class Translator implements Translating {
  readonly #known = new Map<TS.Type | TS.Node, Reading>();
  readonly #instances = new Map<TS.Symbol | undefined, number>();
  #depth = 0;
  /** The declarations of the objects that lead to the one whose fields are being read. */
  #within: readonly (TS.Symbol | undefined)[] = [];

  constructor(readonly checked: Checked) {}

  /** Makes the way that a type argument is written hold wherever its parameter is used. */
  rememberAsWritten(node: TS.TypeNode): void {
    const type = this.checked.checker.getTypeFromTypeNode(node);
    if (!keywordOf(type)) this.#known.set(type, this.read(type, node));
  }

  /** `written` is where the type may have been written. It has what the checker forgets: names, and the order of a union. */
  read(type: TS.Type, written?: TS.TypeNode): Reading {
    const isExact = written && this.checked.checker.getTypeFromTypeNode(written) === type;
    const reading = isExact ? this.#readWritten(type, written) : undefined;
    if (reading) return reading;
    if (isErrorType(type)) return opaque(isExact ? textOf(written) : (type.aliasSymbol?.name ?? 'any'));
    const parts = this.#partsOf(written);
    const read = (): Reading => this.#named(type, this.#readType(type, parts));
    return keywordOf(type) ?? (parts.length > 0 && this.#isBuiltIn(type) ? read() : this.#once(type, read));
  }

  #readNode(node: TS.TypeNode): Reading {
    return this.read(this.checked.checker.getTypeFromTypeNode(node), node);
  }

  #once(key: TS.Type | TS.Node, read: () => Reading): Reading {
    const known = this.#known.get(key);
    if (known) return known;
    if (this.#depth > MAX_DEPTH) return UNKNOWN;
    // An alias such as `type Json = string | Json[]` meets itself before it has a reading.
    this.#known.set(key, UNKNOWN);
    this.#depth++;
    const reading = read();
    this.#depth--;
    this.#known.set(key, reading);
    return reading;
  }

  #readWritten(type: TS.Type, node: TS.TypeNode): Reading | undefined {
    const ts = compiler();
    const { checker } = this.checked;
    if (ts.isParenthesizedTypeNode(node)) return this.#readNode(node.type);
    if (ts.isUnionTypeNode(node)) return union(node.types.map((part) => this.#readNode(part)));
    if (ts.isIntersectionTypeNode(node) && isErrorType(type)) {
      return intersection(node.types.map((part) => this.#readNode(part)));
    }
    if (ts.isIndexedAccessTypeNode(node)) {
      const properties = checker.getTypeFromTypeNode(node.objectType).getProperties();
      return this.#inOrder(
        type,
        properties.map((property) => checker.getTypeOfSymbol(property)),
      );
    }
    if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.KeyOfKeyword) {
      const properties = checker.getTypeFromTypeNode(node.type).getProperties();
      return this.#inOrder(
        type,
        properties.map(({ name }) => checker.getStringLiteralType(name)),
      );
    }
    const symbol = ts.isTypeReferenceNode(node) ? checker.getSymbolAtLocation(node.typeName) : undefined;
    const alias = symbol && targetOf(symbol, this.checked).declarations?.find(ts.isTypeAliasDeclaration);
    if (!alias) return undefined;
    if (alias.typeParameters) return isPlatform(alias, this.checked) ? this.#partOfEnum(type, alias, node) : undefined;
    const named = { name: alias.name.text, origin: originOf(alias) };
    return this.#once(alias, () => {
      const reading = this.#readNode(alias.type);
      if (!ts.isTypeReferenceNode(alias.type)) return aliased(reading, named);
      const keepsName = !alias.type.typeArguments || (reading.type.kind === 'enum' && hasName(reading.type));
      return keepsName ? reading : aliased(reading, named);
    });
  }

  /** `Exclude<Status, 'new'>` and its like keep the name and the order of Status. */
  #partOfEnum(type: TS.Type, alias: TS.TypeAliasDeclaration, node: TS.TypeNode): Reading | undefined {
    const [first] = this.#partsOf(node);
    if (!first || !['Exclude', 'Extract', 'NonNullable'].includes(alias.name.text)) return undefined;
    const whole = this.#readNode(first).type;
    const part = this.read(type);
    if (whole.kind !== 'enum' || part.type.kind !== 'enum') return undefined;
    const { members } = part.type;
    return { ...part, type: { ...whole, members: new Map([...whole.members].filter(([name]) => members.has(name))) } };
  }

  /** A union of literals in the order of what it is taken from, as for `(typeof SIZES)[number]` and `keyof Order`. */
  #inOrder(type: TS.Type, order: readonly TS.Type[]): Reading | undefined {
    if (!type.isUnion() || !type.types.every((part) => part.isLiteral())) return undefined;
    const members = [...new Set(order)].filter((value) => type.types.includes(value));
    return members.length === type.types.length ? union(members.map((member) => this.read(member))) : undefined;
  }

  #partsOf(node: TS.TypeNode | undefined): readonly TS.TypeNode[] {
    const ts = compiler();
    if (node && ts.isTypeOperatorNode(node)) return this.#partsOf(node.type);
    if (node && ts.isArrayTypeNode(node)) return [node.elementType];
    return node && 'typeArguments' in node ? ((node.typeArguments as readonly TS.TypeNode[] | undefined) ?? []) : [];
  }

  #isBuiltIn(type: TS.Type): boolean {
    const isNamed = (type.getSymbol()?.flags ?? 0) & (compiler().SymbolFlags.Interface | compiler().SymbolFlags.Class);
    return isNamed !== 0 && (type.symbol.declarations ?? []).some((each) => isPlatform(each, this.checked));
  }

  /** The helpers by which a library works a type out, such as `Simplify<T>`, are no names for it. */
  #named(type: TS.Type, reading: Reading): Reading {
    const alias = type.aliasSymbol?.declarations?.[0];
    if (!alias || isPlatform(alias, this.checked)) return reading;
    const origin = originOf(alias);
    if (type.aliasTypeArguments && (reading.type.kind === 'enum' || isInPackage(origin.file))) return reading;
    return aliased(reading, { name: type.aliasSymbol!.name, origin });
  }

  #readType(type: TS.Type, written: readonly TS.TypeNode[]): Reading {
    const { checker } = this.checked;
    if (type.isStringLiteral() || type.isNumberLiteral()) return literalOf(type);
    if (type.isUnion()) return this.#readUnion(type);
    if (type.isIntersection()) {
      const parts = type.types.map((part) => this.read(part));
      if (parts.some((part) => part.type.kind === 'object')) {
        if (parts.every((part) => ['object', 'record'].includes(part.type.kind))) return this.#object(type, {});
      }
      return parts.find((part) => part.form) ?? intersection(parts);
    }
    if (type.flags & compiler().TypeFlags.Object) return this.#readObject(type, written);
    // What depends on a method's own type parameter is known as far as its default or its constraint goes.
    const bound = checker.getDefaultFromTypeParameter(type) ?? checker.getBaseConstraintOfType(type);
    return bound && bound !== type ? this.read(bound) : UNKNOWN;
  }

  #readUnion(type: TS.UnionType): Reading {
    const alias = type.aliasSymbol?.declarations?.find(compiler().isTypeAliasDeclaration);
    const isSpelt = alias && !alias.typeParameters && !compiler().isTypeReferenceNode(alias.type);
    const written = isSpelt ? this.#readWritten(type, alias.type) : undefined;
    if (written) return written;
    // `Status | null` is flattened to the members of Status. Its origin still has Status itself.
    const { origin } = type as { origin?: TS.Type };
    const parts = origin?.isUnion() ? origin.types : type.types;
    const reading = union(parts.map((part) => this.read(part)));
    const isSorted = parts.filter((part) => part.isLiteral() && !part.getSymbol()).length > 1;
    return isSorted && reading.type.kind === 'enum'
      ? { ...reading, type: { ...reading.type, unordered: true } }
      : reading;
  }

  #readObject(type: TS.Type, written: readonly TS.TypeNode[]): Reading {
    const ts = compiler();
    const { checker } = this.checked;
    const isReference = (type as TS.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const given = (): Reading[] => {
      const types = isReference ? checker.getTypeArguments(type as TS.TypeReference) : [];
      return types.map((each, index) => this.read(each, written[index]));
    };
    if (checker.isTupleType(type)) return tuple(given(), (type as TS.TupleTypeReference).target.fixedLength);
    const declaration = type.getSymbol()?.declarations?.find((each) => !ts.isModuleDeclaration(each));
    if (declaration && this.#isBuiltIn(type)) {
      const { name } = type.symbol;
      const isOurs = declaration.getSourceFile().fileName === KNOWN_FILE && name !== 'Buffer';
      const builtIn = builtInType(isOurs ? 'beanbatis' : undefined, name, given());
      if (builtIn || type.getCallSignatures().length === 0) return builtIn ?? opaque(name);
    }
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) {
      return unknownWith({ kind: 'function', signatures: [] });
    }
    if (checker.isArrayLikeType(type)) {
      return { type: { kind: 'array', element: this.read(type.getNumberIndexType()!).type } };
    }
    const named = type
      .getSymbol()
      ?.declarations?.find((each) => ts.isClassLike(each) || ts.isInterfaceDeclaration(each));
    if (named) return this.#object(type, { name: named.name?.text ?? 'default', origin: originOf(named) });
    return this.#readAnonymous(type, declaration, written[0]);
  }

  #readAnonymous(type: TS.Type, declaration: TS.Node | undefined, written: TS.TypeNode | undefined): Reading {
    const { checker } = this.checked;
    const [index] = checker.getIndexInfosOfType(type);
    if (index && type.getProperties().length === 0) {
      return { type: { kind: 'record', element: this.read(index.type, index.declaration?.type).type } };
    }
    // Working out the properties, above, has noted what a mapped type maps.
    const { modifiersType } = type as { modifiersType?: TS.Type };
    const alias = declaration && isPlatform(declaration, this.checked) ? declaration.parent : undefined;
    const isReadonly = alias && compiler().isTypeAliasDeclaration(alias) && alias.name.text === 'Readonly';
    // A Readonly<Order> has all of an Order's methods, and so must be one.
    return isReadonly && modifiersType ? this.read(modifiersType, written) : this.#object(type, {});
  }

  #object(type: TS.Type, named: Parameters<typeof lazyObject>[0]): Reading {
    const symbol = type.getSymbol();
    const within = [...this.#within, symbol];
    if (symbol && within.filter((each) => each === symbol).length > MAX_NESTING) return UNKNOWN;
    const count = this.#instances.get(symbol) ?? 0;
    this.#instances.set(symbol, count + 1);
    if (count >= MAX_INSTANCES) return opaque(`${named.name ?? 'object'}<…>`);
    const shape = (): Shape => {
      const outer = this.#within;
      this.#within = within;
      const read = shapeOfType(type, this);
      this.#within = outer;
      return read;
    };
    return { type: lazyObject(named, shape) };
  }
}
