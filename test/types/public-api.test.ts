import { join } from 'node:path';
import ts from 'typescript';
import { OWN_UNIONS } from '../../declarations/own-unions';
import packageJson from '../../package.json';
import { PublicApi } from './public-api';

const entryPoints = (['.', './testing'] as const).map((name) =>
  join(__dirname, '../..', packageJson.exports[name].types),
);
const leaks = join(__dirname, 'fixtures/leaks.d.ts');

const program = ts.createProgram([...entryPoints, leaks], {
  module: ts.ModuleKind.Node20,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  strict: true,
});

test('no any can be reached from either entry point', () => {
  expect(new PublicApi(program, entryPoints).findAny()).toEqual([]);
});

// Users compile with `declaration`, under which `export const x = ours()` fails unless its type can be imported.
test('each type that a user can be given is exported', () => {
  expect(new PublicApi(program, entryPoints).findUnexported()).toEqual([]);
});

test('the options of each function can be named', () => {
  expect(new PublicApi(program, entryPoints).findUnexportedOptions()).toEqual([]);
});

test.each(OWN_UNIONS)('mappers know %s by the words that it is exported with', (name, words) => {
  const checker = program.getTypeChecker();
  const entryPoint = checker.getSymbolAtLocation(program.getSourceFile(entryPoints[0]));
  const symbol = checker.getAliasedSymbol(checker.tryGetMemberInModuleExports(name, entryPoint));
  const exported = checker.getDeclaredTypeOfSymbol(symbol).types.map(({ value }) => value);
  expect(words.toSorted()).toEqual(exported.sort());
});

test('these searches find what hides in parameters, bounds and types that are not exported', () => {
  const api = new PublicApi(program, [leaks]);
  expect(api.findAny().sort()).toEqual([
    'Box(content)',
    'Box.open().rows<><>',
    'Callback.call',
    'bounded(value)<>',
    'inferred()',
    'unresolved',
  ]);
  expect(api.findUnexported()).toContain('Hidden at Box.open()');
  expect(api.findUnexportedOptions()).toEqual(['HiddenOptions at Box.close(options)']);
});
