import { BuilderError } from 'beanbatis';
import { evaluate } from './evaluate';

class Account {
  readonly #roles = ['admin'];
  isLocked = false;

  async isPaid() {
    return false;
  }

  hasRole(role: string) {
    return this.#roles.includes(role);
  }
}

const values = {
  csv: 'a,b,,',
  blank: ' ',
  price: '0.00',
  ids: [3, 4n],
  none: [],
  sizes: new Map([['s', 1]]),
  user: { name: 'Ada', active: true },
  account: new Account(),
  day: new Date(86_400_000),
};

test.each<[string, unknown]>([
  ["csv.split(',')", ['a', 'b']],
  ["csv.split(',', -1)", ['a', 'b', '', '']],
  ["csv.split('(,)', 2)", ['a', 'b,,']],
  ["csv.replace(',', '$&')", 'a$&b$&$&'],
  [String.raw`csv.replaceAll('(\\w),', '$1\\$$0')`, 'a$a,b$b,,'],
  ["csv.matches('a|b')", false],
  ["csv.matches('(?i)A.*')", true],
  ['csv.substring(2, 3).toUpperCase().concat(csv.charAt(0))', 'Ba'],
  ["csv.indexOf(',', 2) + csv.lastIndexOf(',')", 7],
  ['blank.isBlank() and !blank.isEmpty() and blank.trim().length() == 0', true],
  ["'ADA'.equalsIgnoreCase(user.name) and user.name.name() == 'Ada'", true],
  ['price.compareTo(@java.math.BigDecimal@ZERO)', 0],
  ["ids.contains(4) and !ids.contains('3')", true],
  ['ids.subList(0, 1)', [3]],
  ['ids.toString()', '[3, 4]'],
  ["sizes.get('s') + sizes.getOrDefault('m', 10) + sizes.size()", 12],
  ["user.containsKey('name') and !user.containsKey('toString')", true],
  ['user.keySet()', ['name', 'active']],
  ['user.isActive() ? user.getName() : null', 'Ada'],
  ['getCsv()', 'a,b,,'],
  ["account.hasRole('admin') and account.isLocked() == false", true],
  ['day.before(new java.util.Date()) ? day.getTime() : 0', 86_400_000],
  ['@@min(ids[1], 9) + @Math@abs(-2) + @Math@floorMod(-1, 5)', 10],
  ["@Long@parseLong('9007199254740993')", 9007199254740993n],
  ["@String@format('%s_%03d %.1f%%|%-2s|%2$d', 'log', -7, 2.25 + 0.01, 'x')", 'log_-07 2.3%|x |-7'],
  ["@String@join('|', ids)", '3|4'],
  ['@org.apache.commons.lang3.StringUtils@isNotBlank(blank)', false],
  ['@org.apache.commons.lang.StringUtils@isNotEmpty(blank)', true],
  ["@org.apache.commons.lang3.StringUtils@split(csv, ',;')", ['a', 'b']],
  ["@org.apache.commons.lang3.StringUtils@defaultIfBlank(missing, 'id')", 'id'],
  ['@org.apache.commons.collections4.CollectionUtils@isNotEmpty(none)', false],
  ['@org.springframework.util.StringUtils@hasText(missing)', false],
  ['@org.springframework.util.CollectionUtils@isEmpty(sizes)', false],
  ['@org.springframework.util.ObjectUtils@isEmpty(0)', false],
  ['@cn.hutool.core.util.StrUtil@hasBlank(csv, blank)', true],
  ['@cn.hutool.core.collection.CollUtil@isEmpty(missing)', true],
])('%s is %p', (expression, expected) => {
  expect(evaluate(expression, values)).toEqual(expected);
});

test.each([
  ['csv.substring(9)', 'out of bounds'],
  ['account.isPaid()', 'is async'],
  ['csv.lenght()', 'Did you mean length?'],
  ['csv.contains(missing)', 'not null'],
  ["csv.matches('(')", 'Invalid regular expression'],
  ["@Integer@parseInt('1.5')", 'not an integer'],
])('%s fails', (expression, message) => {
  expect(() => evaluate(expression, values)).toThrow(message);
});

describe('statics of your own', () => {
  enum Status {
    Open = 'open',
  }
  const statics = {
    'com.acme.Status': Status,
    'com.acme.Shards': {
      count: 4,
      of(id: number) {
        return id % this.count;
      },
    },
    'java.lang.Math': { twice: (n: number) => n * 2 },
  };

  test('they are constants and functions, beside the built-in ones', () => {
    expect(evaluate('@com.acme.Status@Open + @com.acme.Shards@of(@@twice(@@abs(-3)))', {}, { statics })).toBe('open2');
  });

  test.each([
    ['@com.acme.Status@open', 'Did you mean Open?'],
    ['@com.acme.Shard@of(1)', "statics: { 'com.acme.Shard': { of } }"],
    ['@com.acme.Shards@constructor()', 'is unknown'],
    ['@com.acme.Shards@of', 'is a function'],
    ['@java.lang.Runtime@getRuntime()', 'is unknown'],
  ])('%s is refused before any call', (expression, message) => {
    expect(() => evaluate(expression, {}, { statics })).toThrow(BuilderError);
    expect(() => evaluate(expression, {}, { statics })).toThrow(message);
  });
});
