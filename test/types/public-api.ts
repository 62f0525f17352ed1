import ts from 'typescript';

type Step = [name: string, type: ts.Type | undefined];

function isReference(type: ts.Type): type is ts.TypeReference {
  return ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0;
}

function isPrivate({ valueDeclaration }: ts.Symbol): boolean {
  if (!valueDeclaration) return false;
  const name = ts.getNameOfDeclaration(valueDeclaration);
  const isMarked = (ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private) !== 0;
  return isMarked || (!!name && ts.isPrivateIdentifier(name));
}

/** The compiler spells out an alias that its own file does not export. Any other named type it has to import. */
function needsName({ flags, declarations = [] }: ts.Symbol): boolean {
  const isExported = (node: ts.Declaration) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export;
  if (flags & ts.SymbolFlags.TypeAlias) return declarations.some(isExported);
  return !!(flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.Enum));
}

/** The types that can be reached from the exports of some declaration files. */
export class PublicApi {
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #exports: ts.Symbol[];

  constructor(program: ts.Program, files: string[]) {
    const checker = program.getTypeChecker();
    this.#program = program;
    this.#checker = checker;
    this.#exports = files
      .flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!))
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));
  }

  /** The ways to `any`, and to `Function`, whose calls give `any`. */
  findAny(): string[] {
    return this.#walk(this.#exports, { parameters: true })
      .filter(([, type]) => type.flags & ts.TypeFlags.Any || type.symbol?.name === 'Function')
      .map(([path]) => path);
  }

  /** The named types that the results and properties of exported values have, but that no user can import. */
  findUnexported(): string[] {
    const values = this.#exports.filter(({ flags }) => flags & ts.SymbolFlags.Value);
    return this.#walk(values, { parameters: false }).flatMap(([path, type]) => {
      const symbol = type.aliasSymbol ?? type.symbol;
      const isHidden = symbol && needsName(symbol) && !this.#isPlatform(symbol) && !this.#exports.includes(symbol);
      return isHidden ? [`${symbol.name} at ${path}`] : [];
    });
  }

  /** The same for the interfaces of `options` parameters, which a user who wraps a function has to name. */
  findUnexportedOptions(): string[] {
    return this.#walk(this.#exports, { parameters: true }).flatMap(([path, { symbol }]) => {
      const isOptions = /options\)$/i.test(path) && symbol?.flags & ts.SymbolFlags.Interface;
      const isHidden = isOptions && !this.#isPlatform(symbol) && !this.#exports.includes(symbol);
      return isHidden ? [`${symbol.name} at ${path}`] : [];
    });
  }

  #walk(roots: ts.Symbol[], { parameters }: { parameters: boolean }): [path: string, type: ts.Type][] {
    const reached: [string, ts.Type][] = [];
    const seen = new Set<ts.Type>();
    const visit = (path: string, type: ts.Type | undefined) => {
      if (!type || seen.has(type)) return;
      reached.push([path, type]);
      if (type.flags & ts.TypeFlags.Any) return;
      seen.add(type);
      for (const [name, next] of this.#steps(type, parameters)) visit(path + name, next);
    };
    for (const symbol of roots) {
      if (symbol.flags & ts.SymbolFlags.Type) visit(symbol.name, this.#checker.getDeclaredTypeOfSymbol(symbol));
      if (symbol.flags & ts.SymbolFlags.Value) visit(symbol.name, this.#checker.getTypeOfSymbol(symbol));
    }
    return reached;
  }

  *#steps(type: ts.Type, parameters: boolean): Generator<Step> {
    const checker = this.#checker;
    for (const argument of type.aliasTypeArguments ?? []) yield ['<>', argument];
    if (type.isUnionOrIntersection()) for (const part of type.types) yield ['', part];
    if (type.isTypeParameter()) for (const bound of [type.getConstraint(), type.getDefault()]) yield ['', bound];
    else if (type.flags & ts.TypeFlags.Instantiable) yield ['', checker.getBaseConstraintOfType(type)];
    if (!(type.flags & ts.TypeFlags.Object)) return;
    if (isReference(type) && type.target !== type) {
      for (const argument of this.#typeArguments(type)) yield ['<>', argument];
      return yield ['', type.target];
    }
    if (this.#isPlatform(type.symbol)) return;
    for (const property of type.getProperties()) {
      if (property.name === 'prototype' || this.#isPlatform(property) || isPrivate(property)) continue;
      yield [`.${property.name}`, checker.getTypeOfSymbol(property)];
    }
    for (const index of checker.getIndexInfosOfType(type)) yield ['[]', index.type];
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      yield ['()', signature.getReturnType()];
      if (!parameters) continue;
      for (const parameter of signature.parameters) yield [`(${parameter.name})`, checker.getTypeOfSymbol(parameter)];
      for (const parameter of signature.typeParameters ?? []) yield ['<>', parameter];
    }
  }

  /** Without those that the platform fills in, such as the last two of `AsyncIterable<T, any, any>`. */
  #typeArguments(type: ts.TypeReference): ts.Type[] {
    const defaults = this.#isPlatform(type.symbol) ? type.target.typeParameters?.map((each) => each.getDefault()) : [];
    return this.#checker.getTypeArguments(type).filter((argument, index) => argument !== defaults?.[index]);
  }

  /** The language's and Node's own types are not ours to judge. */
  #isPlatform(symbol: ts.Symbol | undefined): boolean {
    const source = symbol?.declarations?.[0]?.getSourceFile();
    return !!source && (this.#program.isSourceFileDefaultLibrary(source) || source.fileName.includes('/@types/node/'));
  }
}
