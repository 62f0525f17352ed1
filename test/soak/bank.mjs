import assert from 'node:assert/strict';
import {
  BadSqlGrammarError,
  BeanbatisError,
  CommitOutcomeUnknownError,
  createDataSource,
  DataSourceTransactionManager,
  MybatisConfiguration,
  SqlSessionFactory,
  SqlSessionTemplate,
  TransactionTemplate,
} from 'beanbatis';

export const POOL_SIZE = 10;
const ACCOUNTS = 40;
const OPENING_BALANCE = 1000;
export const [ACKNOWLEDGED, REJECTED, UNKNOWN] = [1, 2, 3];

const MAPPER = `<mapper namespace="bank">
  <update id="credit">update account set balance = balance + #{amount} where id = #{target}</update>
  <update id="debit">update account set balance = balance - #{amount} where id = #{source} and balance >= #{amount}</update>
  <insert id="record">insert into ledger values (#{id}, #{source}, #{target}, #{amount})</insert>
</mapper>`;

class InsufficientFunds extends Error {}

const random = (below) => Math.floor(Math.random() * below);

/** The application under test. It remembers what it was told of each transfer. */
export class Bank {
  reruns = 0;
  #dataSource;
  #sql;
  #transaction;
  #outcomes;

  static async createTables(query) {
    const accounts = Array.from({ length: ACCOUNTS }, (_, id) => `(${id}, ${OPENING_BALANCE})`);
    await query(`create table account (id int primary key, balance int not null);
      create table ledger (id int primary key, source int, target int, amount int);
      insert into account values ${accounts}`);
  }

  constructor(url, transfers) {
    const configuration = new MybatisConfiguration();
    configuration.addMapperXml(MAPPER, 'bank.xml');
    this.#dataSource = createDataSource({ url, pool: { max: POOL_SIZE } });
    this.#sql = new SqlSessionTemplate(new SqlSessionFactory(configuration, this.#dataSource));
    this.#transaction = new TransactionTemplate(new DataSourceTransactionManager(this.#dataSource), { retry: 5 });
    this.#outcomes = new Uint8Array(transfers);
  }

  /** Accounts are locked in no fixed order, so some transfers deadlock. Resolves to whether the database worked. */
  async transfer(id) {
    const transfer = { id, source: random(ACCOUNTS), target: random(ACCOUNTS), amount: 1 + random(100) };
    let attempts = 0;
    try {
      await this.#transaction.execute(async () => {
        if (attempts++ > 0) this.reruns++;
        await Promise.all([this.#sql.update('bank.credit', transfer), this.#sql.insert('bank.record', transfer)]);
        if ((await this.#sql.update('bank.debit', transfer)) === 0) throw new InsufficientFunds();
      });
      this.#outcomes[id] = ACKNOWLEDGED;
      return true;
    } catch (error) {
      if (error instanceof BadSqlGrammarError) throw error;
      if (!(error instanceof BeanbatisError || error instanceof InsufficientFunds)) throw error;
      this.#outcomes[id] = error instanceof CommitOutcomeUnknownError ? UNKNOWN : REJECTED;
      return error instanceof InsufficientFunds;
    }
  }

  /** Fails at the pool's deadline if a connection has leaked. */
  async holdEveryConnection() {
    let holders = 0;
    let release;
    const allHold = new Promise((resolve) => (release = resolve));
    const hold = () => this.#transaction.execute(() => (++holders === POOL_SIZE ? release() : allHold));
    await Promise.all(Array.from({ length: POOL_SIZE }, hold));
  }

  close() {
    return this.#dataSource.close();
  }

  outcomeOf(id) {
    return this.#outcomes[id];
  }

  async audit(query) {
    return { ...(await audit(query, this.#outcomes)), 'reruns after a deadlock': this.reruns };
  }
}

/** Compares the tables with each other, and with what the callers were told, which is in `outcomes` by id. */
export async function audit(query, outcomes) {
  const ledger = await query('select * from ledger');
  const balances = (await query('select balance from account order by id')).map(({ balance }) => balance);
  const expected = Array(ACCOUNTS).fill(OPENING_BALANCE);
  for (const { source, target, amount } of ledger) {
    expected[source] -= amount;
    expected[target] += amount;
  }
  assert.equal(
    balances.reduce((sum, balance) => sum + balance),
    ACCOUNTS * OPENING_BALANCE,
    'money was not conserved',
  );
  assert.deepEqual(balances, expected, 'the balances do not follow from the ledger');

  const stored = new Set(ledger.map(({ id }) => id));
  const withOutcome = (outcome) => [...outcomes.keys()].filter((id) => outcomes[id] === outcome);
  const [acknowledged, rejected, unknown] = [ACKNOWLEDGED, REJECTED, UNKNOWN].map(withOutcome);
  assert.deepEqual(
    acknowledged.filter((id) => !stored.has(id)),
    [],
    'acknowledged transfers are missing',
  );
  assert.deepEqual(
    rejected.filter((id) => stored.has(id)),
    [],
    'rejected transfers were committed',
  );
  return {
    acknowledged: acknowledged.length,
    rejected: rejected.length,
    'outcome unknown': unknown.length,
    'of those, committed': unknown.filter((id) => stored.has(id)).length,
  };
}
