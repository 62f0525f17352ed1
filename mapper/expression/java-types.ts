import { ExpressionError, isPlainObject, type Kind, kindOf } from './values';

type TypeTest = (value: unknown) => boolean;

function ofKind(...kinds: Kind[]): TypeTest {
  return (value) => kinds.includes(kindOf(value));
}

const isInteger: TypeTest = (value) => typeof value === 'bigint' || Number.isInteger(value);
const isFraction: TypeTest = (value) => typeof value === 'number' && !Number.isInteger(value);

const TESTS = new Map<string, TypeTest>(
  Object.entries({
    Object: (value: unknown) => value != null,
    String: ofKind('string'),
    CharSequence: ofKind('string'),
    Boolean: ofKind('boolean'),
    Number: ofKind('number'),
    Byte: isInteger,
    Short: isInteger,
    Integer: isInteger,
    Long: isInteger,
    BigInteger: isInteger,
    Float: isFraction,
    Double: isFraction,
    BigDecimal: isFraction,
    Date: ofKind('date'),
    Timestamp: ofKind('date'),
    Instant: ofKind('date'),
    LocalDateTime: ofKind('date'),
    Iterable: ofKind('list', 'set'),
    Collection: ofKind('list', 'set'),
    List: ofKind('list'),
    ArrayList: ofKind('list'),
    Set: ofKind('set'),
    Map: (value: unknown) => kindOf(value) === 'map' || isPlainObject(value),
  }),
);

/** The test behind `instanceof className`. */
export function typeTest(className: string): TypeTest {
  const test = TESTS.get(className.replace(/^java\.\w+\./, ''));
  if (test) return test;
  throw new ExpressionError(`instanceof does not know ${className}. It knows ${[...TESTS.keys()].join(', ')}.`);
}
