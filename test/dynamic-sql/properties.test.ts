import { BeanbatisError } from 'beanbatis';
import fc from 'fast-check';
import { bind } from './render';

const RUNS = { seed: 20_301, numRuns: 400 };

const { body } = fc.letrec<{ body: string; piece: string }>((tie) => {
  const inside = (open: string) => tie('body').map((content) => `<${open}>${content}</${open.split(' ')[0]}>`);
  return {
    body: fc.array(tie('piece'), { maxLength: 4 }).map((pieces) => pieces.join('')),
    piece: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('#{a}', '#{n}', ' x in (#{ids})', ' and ', 'or ', ',', ' ', '\n', 'x', '${word}', '-- c\n'),
      inside('if test="a"'),
      inside('where'),
      inside('set'),
      inside('trim prefix="#{a} (" suffix=") #{n}" prefixOverrides="and|?" suffixOverrides=",|?"'),
      inside('foreach collection="ids" item="n" open="#{n}" separator=", #{a}" close=")"'),
    ),
  };
});

const parameter = fc.record({
  a: fc.constantFrom(null, 0, '?', '#{a}'),
  ids: fc.array(fc.integer(), { maxLength: 3 }),
  word: fc.constantFrom('', 'and', 'y'),
});

test('placeholders and values agree in number and place, also when wrapped', () => {
  fc.assert(
    fc.property(body, parameter, (text, values) => {
      const bound = bind(text, values);
      for (const each of [bound, bound.wrap('select ? from (', ') t limit ?', [1, 2])]) {
        const marks = [...each.sql.matchAll(/\?/g)].map(({ index }) => index);
        expect(each.values).toHaveLength(marks.length);
        expect(each.placeholders).toEqual(marks);
      }
    }),
    RUNS,
  );
});

test('any SQL text gives a result or a BeanbatisError', () => {
  const piece = fc.constantFrom(
    ...`#{ \${ } \\ ' " -- /* */ # $$ [ ] . , : = a 0 ( ) in ? ; jdbcType`.split(' '),
    ' ',
    '\n',
  );
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 16 }), fc.string({ unit: piece }), (text, a) => {
      try {
        const { sql, placeholders, values } = bind(text, { a }, { textSubstitution: 'raw' }).wrap('(', ')');
        expect(placeholders.map((offset) => sql[offset])).toEqual(values.map(() => '?'));
      } catch (error) {
        if (!(error instanceof BeanbatisError)) throw error;
      }
    }),
    { ...RUNS, numRuns: 2000 },
  );
});
