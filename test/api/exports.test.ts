import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import * as beanbatis from 'beanbatis';
import packageJson from '../../package.json';
import { reportFileOf, reportOf } from './report';

const root = join(__dirname, '../..');
const entries = Object.keys(packageJson.exports).filter((entry) => packageJson.exports[entry].types);

function declaredExports(entry: string) {
  const file = join(root, packageJson.exports[entry].types);
  const program = ts.createProgram([file], { module: ts.ModuleKind.Node20, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .map((symbol) => {
      const { flags } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const isValue = flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
      return isValue ? symbol.name : `type ${symbol.name}`;
    })
    .sort();
}

// A name that is in the snapshot has been released. It may never be removed.
describe.each(entries)('the entry point %s', (entry) => {
  const declared = declaredExports(entry);

  test('exports what it always has', () => {
    expect(declared).toMatchSnapshot();
  });

  test('has the signatures that its report holds; `npm run api` records a change', () => {
    expect(reportOf(entry)).toBe(readFileSync(reportFileOf(entry), 'utf8'));
  });

  test('has each declared value at run time, under its own name, and nothing else', () => {
    const built = require(join(root, packageJson.exports[entry].default));
    const values = declared.filter((name) => !name.startsWith('type '));
    expect(Object.keys(built).sort()).toEqual(values);
    expect(values.map((name) => built[name].name)).toEqual(values);
  });
});

test('each error is named after its class, and is in the manual with a code of its own', () => {
  const { BeanbatisError, TransactionError } = beanbatis;
  const errors = Object.entries(beanbatis).filter(
    ([, type]) => type.prototype instanceof BeanbatisError && type !== TransactionError,
  );
  const described = errors.map(([, Type]) => new Type([])).map(({ name, code }) => `${name} ${code}`);
  const manual = readFileSync(join(root, 'docs/errors.md'), 'utf8');
  const listed = Array.from(manual.matchAll(/`(\w+Error)` \| `([A-Z_]+)`/g), ([, name, code]) => `${name} ${code}`);
  expect(described.map((text) => text.split(' ')[0])).toEqual(errors.map(([name]) => name));
  expect(listed.sort()).toEqual(described.sort());
});
