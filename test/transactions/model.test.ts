import type { Propagation, TransactionStatus } from 'beanbatis';
import fc from 'fast-check';
import { type Client, useClients, useMarks } from '../support/client';
import { describeOn } from '../support/databases';

type Step =
  | { kind: 'write' | 'failingWrite' | 'throw' | 'setRollbackOnly' }
  | { kind: 'try'; body: Step[] }
  | { kind: 'call'; propagation: Propagation; body: Step[] };

const PROPAGATIONS: Propagation[] = [
  'REQUIRED',
  'SUPPORTS',
  'MANDATORY',
  'REQUIRES_NEW',
  'NOT_SUPPORTED',
  'NEVER',
  'NESTED',
];

function programs(depth: number): fc.Arbitrary<Step[]> {
  const kinds = fc.constantFrom(...(['failingWrite', 'throw', 'setRollbackOnly'] as const));
  const steps = [
    { weight: 4, arbitrary: fc.constant<Step>({ kind: 'write' }) },
    { weight: 2, arbitrary: fc.record({ kind: kinds }) },
  ];
  if (depth > 0) {
    const body = programs(depth - 1);
    const propagation = fc.constantFrom<Propagation>(...PROPAGATIONS, 'REQUIRED', 'NESTED', 'NESTED');
    const call = fc.record({ kind: fc.constant('call' as const), propagation, body });
    const caught = fc.record({
      kind: fc.constant('try' as const),
      body: fc.tuple(fc.oneof(call, call, steps[1].arbitrary)),
    });
    steps.push({ weight: 3, arbitrary: call }, { weight: 6, arbitrary: caught });
  }
  return fc.array(fc.oneof(...steps), { minLength: 1, maxLength: 4 });
}

const named = (name: string) => Object.assign(new Error(name), { name });

/** What a program does: the labels that end up stored, and the errors that it catches or ends with. */
class Trace {
  readonly stored: string[] = [];
  readonly errors: string[] = [];
  #writes = 0;

  nextLabel() {
    return `w${this.#writes++}`;
  }
}

interface Scope {
  readonly writes: string[];
  /** A call that joined it has failed, or has asked for a rollback. */
  doomed?: boolean;
  /** PostgreSQL has refused a statement in it. */
  aborted?: boolean;
}

/** The rules of propagation, on lists in place of a database. */
class Model extends Trace {
  constructor(readonly errorsAbort: boolean) {
    super();
  }

  run(steps: Step[], scope: Scope | undefined, status: { rollback?: boolean }) {
    for (const step of steps) {
      if (step.kind === 'call') this.#call(step.propagation, step.body, scope);
      else if (step.kind === 'try') this.attempt(() => this.run(step.body, scope, status));
      else if (step.kind === 'setRollbackOnly') status.rollback = true;
      else if (step.kind === 'throw') throw named('AppError');
      else this.#write(step.kind === 'write' ? this.nextLabel() : undefined, scope);
    }
  }

  attempt(work: () => void) {
    try {
      work();
    } catch (error) {
      this.errors.push((error as Error).name);
    }
  }

  #write(label: string | undefined, scope: Scope | undefined) {
    if (scope?.aborted) throw named('UnexpectedRollbackError');
    if (label) return void (scope?.writes ?? this.stored).push(label);
    if (scope) scope.aborted = this.errorsAbort;
    throw named('DataIntegrityViolationError');
  }

  #call(propagation: Propagation, body: Step[], scope: Scope | undefined) {
    if (propagation === (scope ? 'NEVER' : 'MANDATORY')) throw named('IllegalTransactionStateError');
    if (propagation === 'REQUIRES_NEW') return this.#own(body, this.stored);
    if (propagation === 'NOT_SUPPORTED' || !scope) {
      const begins = propagation === 'REQUIRED' || propagation === 'NESTED';
      return begins ? this.#own(body, this.stored) : this.run(body, undefined, {});
    }
    if (propagation !== 'NESTED') return this.#join(body, scope);
    if (scope.doomed) throw named('CannotCreateTransactionError');
    if (scope.aborted) throw named('UnexpectedRollbackError');
    this.#own(body, scope.writes);
  }

  #own(body: Step[], destination: string[]) {
    const scope: Scope = { writes: [] };
    const status = { rollback: false };
    this.run(body, scope, status);
    if (status.rollback) return;
    if (scope.doomed || scope.aborted) throw named('UnexpectedRollbackError');
    destination.push(...scope.writes);
  }

  #join(body: Step[], scope: Scope) {
    const status = { rollback: false };
    try {
      this.run(body, scope, status);
    } catch (error) {
      scope.doomed = true;
      throw error;
    }
    scope.doomed ||= status.rollback;
  }
}

async function run(client: Client, trace: Trace, steps: Step[], status?: TransactionStatus) {
  for (const step of steps) {
    if (step.kind === 'call') {
      await client.transaction((inner) => run(client, trace, step.body, inner), { propagation: step.propagation });
    } else if (step.kind === 'try') {
      await run(client, trace, step.body, status).catch((error) => trace.errors.push(error.name));
    } else if (step.kind === 'setRollbackOnly') status?.setRollbackOnly();
    else if (step.kind === 'throw') throw named('AppError');
    else if (step.kind === 'write') await client.mark(trace.nextLabel());
    else await client.insert('insert into mark values (null)');
  }
}

describeOn(['mysql', 'postgresql'], 'random nested programs', (database) => {
  const open = useClients({ url: database.url });
  const marks = useMarks(database);

  test('leave the rows and the errors that a model of the rules predicts', async () => {
    const client = open();
    const seen = new Set<string>();
    const agrees = async (body: Step[]) => {
      const program: Step[] = [
        { kind: 'try', body: [{ kind: 'call', propagation: 'REQUIRED', body }] },
        { kind: 'try', body },
      ];
      const model = new Model(database.name === 'postgresql');
      model.run(program, undefined, {});
      const trace = new Trace();
      await database.query('delete from mark');
      await run(client, trace, program);
      expect({ stored: await marks(), errors: trace.errors }).toEqual({
        stored: model.stored.sort(),
        errors: model.errors,
      });
      trace.errors.forEach((name) => seen.add(name));
    };
    await fc.assert(fc.asyncProperty(programs(3), agrees), { seed: 20, numRuns: 200 });
    // The programs are worth running only if they reach every kind of error.
    expect(seen.size).toBe(5);
  }, 120_000);
});
