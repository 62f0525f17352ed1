import { BeanbatisError, BindingError, BuilderError } from 'beanbatis';
import fc from 'fast-check';
import { evaluate } from './evaluate';

const values = {
  zero: 0,
  grade: 'B',
  price: '12.50',
  big: 2n ** 53n + 1n,
  monday: new Date('2030-01-07'),
  friday: new Date('2030-01-11'),
  tags: ['red', 'dry'],
  wines: [{ year: 1990 }, { year: 2005 }, { year: 2010 }],
  page: { number: 2 },
  box: { size: 6 },
  least: 2000,
};

test.each<[string, unknown]>([
  ['2 + 3 * 4 - -1', 15],
  ['9 / 2', 4.5],
  ['9.5 % 2', 1.5],
  ['big + 2', 2n ** 53n + 3n],
  ['big - 2', Number.MAX_SAFE_INTEGER],
  ['9007199254740991 * 3', 27021597764222973n],
  ['price * 2', 25],
  ['missing - 1', -1],
  ["1 + 1 + 'x' + 1 + true", '2x1true'],
  ['0xff band 0x0f bor 1 shl 40', 2 ** 40 + 15],
  ['-8 >>> 28', 15],
  ['~5 ^ 1', -5],
  ["grade == 'B'", true],
  ["grade == 0 or grade eq 'b'", false],
  ["zero == ''", true],
  ["zero != null and zero != ''", false],
  ["monday != ''", true],
  ['price == 12.5', true],
  ["price == '12.5'", false],
  ["big == '9007199254740993'", true],
  ["true == 'true'", true],
  ['missing == 0', false],
  ['missing lt 1', true],
  ['monday < friday', true],
  ["tags == {'red', 'dry'}", true],
  ["grade in {'A', 'B'} && 'sweet' not in tags", true],
  ["'' or zero or grade", 'B'],
  ["'false' ? 1 : 2", 1],
  ['not zero == true', true],
  ['zero != 0 and missing.fails()', false],
  ['missing.a.b[0]', null],
  ['tags[tags.size - 1] + tags[^] + tags[$]', 'dryreddry'],
  ['box.size', 6],
  ['page.size != null ? page.size : 20', 20],
  ['page.keys', ['number']],
  ['wines.{year}', [1990, 2005, 2010]],
  ['wines.{? year > #least}.{#this.year}', [2005, 2010]],
  ['wines.{^ year > 2000}.{year}', [2005]],
  ['wines.{$ year > 2000}.{year}', [2010]],
  ["#{'A': 1, 'B': 2}[grade]", 2],
  ['tags instanceof java.util.List and !(grade instanceof Number)', true],
  [String.raw`'it\'s\u0021\t'`, "it's!\t"],
])('%s is %p', (expression, expected) => {
  expect(evaluate(expression, values)).toEqual(expected);
});

test.each([
  ["'%' + missing", 'One side of + is null'],
  ['1 / zero', 'divides by zero'],
  ['grade > 1', 'no order between a string and a number'],
  ['monday > 1', 'no order between a date and a number'],
  ['tags[2]', 'index 2 is out of bounds'],
  ['zero.value', 'property value of a number'],
  ['tags.constructor', 'property constructor of an array'],
  ['page.constructor()', 'constructor() is not a method of an object'],
  ["page.__defineGetter__('a', 1)", 'is not a method of an object'],
  ["tags.push('x')", 'push() is not a method of an array'],
])('%s fails the call', (expression, message) => {
  expect(() => evaluate(expression, values)).toThrow(BindingError);
  expect(() => evaluate(expression, values)).toThrow(message);
});

test.each([
  ['a = 1', 'to compare, write =='],
  ['a <> 1', 'Write !='],
  ['a AND b', 'lower case'],
  ['a is null', '== null'],
  ['(a', 'Expected ), but found the end'],
  ["'open", 'not closed'],
  [String.raw`'\d'`, 'is not an escape'],
  ['a instanceof Wine', 'does not know Wine'],
  ['('.repeat(101) + 'a' + ')'.repeat(101), 'limit of 100'],
  ['a' + '+a'.repeat(1000), 'limit of 2000'],
])('mistake %# is found before any call', (expression, message) => {
  expect(() => evaluate(expression)).toThrow(BuilderError);
  expect(() => evaluate(expression)).toThrow(message);
});

test('any text gives a value or a BeanbatisError', () => {
  const tokens =
    `tags page grade big monday null 0 1.5 1e999 0x 'a' " \\ . , ( ) [ ] { } ? : # @ @@max this new ! not in and + - * / % << == <
    size size() get constructor __proto__ instanceof String $ ^`.split(/\s+/);
  const soup = fc.array(fc.constantFrom(...tokens), { maxLength: 8 }).map((picked) => picked.join(' '));
  fc.assert(
    fc.property(fc.oneof(soup, fc.string({ unit: 'grapheme' })), (expression) => {
      try {
        expect(typeof evaluate(expression, values)).not.toMatch(/undefined|function/);
      } catch (error) {
        if (!(error instanceof BeanbatisError)) throw error;
      }
    }),
    { seed: 77, numRuns: 3000 },
  );
});
