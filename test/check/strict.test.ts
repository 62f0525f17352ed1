import { MybatisConfiguration } from 'beanbatis';
// @ts-expect-error -- the package is missing on purpose
import type { Coupon } from 'no-such-package';
import { loggedBy } from '../engine/support';

abstract class Coupons {
  abstract find(): Promise<Coupon[]>;
}

function configure(options = {}) {
  const configuration = new MybatisConfiguration(options);
  configuration.addMapperXml('<mapper namespace="Coupons"><select id="find">select 1</select></mapper>', 'Coupons.xml');
  configuration.addMapper(Coupons);
  return configuration;
}

test('a warning is logged once, with its file and line, however often the configuration is validated', async () => {
  const configuration = configure();
  const records = await loggedBy(async () => {
    configuration.validate();
    configuration.configure({ logValues: true });
    configuration.validate();
  });
  expect(records).toEqual([
    { level: 'warn', logger: 'beanbatis.mapper', message: expect.stringMatching(/strict\.test\.ts:7 {2}.*Coupon/) },
  ]);
});

test('under strict a warning is thrown together with the other problems, and not logged', async () => {
  const configuration = configure({ strict: true });
  configuration.addMapperXml('<mapper namespace="b"><selct/></mapper>', 'b.xml');
  const records = await loggedBy(async () => {
    expect(() => configuration.validate()).toThrow(/2 problems(?=[^]*Coupon)(?=[^]*selct)/);
  });
  expect(records).toEqual([]);
});
