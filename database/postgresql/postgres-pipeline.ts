import { isRepeatable, type Pipeline } from '../pipeline';
import type { Column } from '../query';
import { type Field, type Reply, type Wire, writeStatement } from './postgres-exchange';
import type { PostgresLink } from './postgres-link';

/** A run, as it goes on the wire. */
export interface BoundRun {
  readonly plan: Parameters<Wire['parse']>[0];
  readonly values: readonly unknown[];
}

/** From its sixth run on, a statement may get a plan that ignores its values, and with it another order of rows. */
const RUNS_PER_PARSE = 5;
const RELEASE = 'RELEASE SAVEPOINT beanbatis_pipeline';

function writeRuns(wire: Wire, runs: readonly BoundRun[]): void {
  runs.forEach(({ plan, values }, index) => {
    if (index % RUNS_PER_PARSE === 0 || plan !== runs[index - 1]!.plan) wire.parse(plan);
    wire.bind({ values });
    wire.describe({ type: 'P' });
    wire.execute({});
    // Timeouts are for one statement, so each must be heard of when it ends.
    wire.flush();
  });
}

/** A run may be one that nobody will ask for. So that its failure aborts no transaction, there is a savepoint around them. */
export async function sendPipeline(
  link: PostgresLink,
  { runs, answers, onProgress }: Pipeline,
  bound: readonly BoundRun[],
  columnsOf: (fields: readonly Field[] | undefined) => Promise<readonly Column[]>,
): Promise<void> {
  const subject = runs[0]!;
  const inTransaction = link.state === 'open';
  const replies: Reply[] = [];
  const write = (wire: Wire): void => {
    if (inTransaction) writeStatement(wire, 'SAVEPOINT beanbatis_pipeline');
    writeRuns(wire, bound);
    if (inTransaction) writeStatement(wire, RELEASE);
  };
  const take = ({ tag, fields, rows }: Reply): void => {
    if (tag?.startsWith('SELECT')) replies.push({ fields, rows: rows.splice(0) });
    onProgress();
  };
  try {
    await link.sendSeveral(subject, write, take);
  } catch (error) {
    if (!isRepeatable(error)) throw error;
    if (inTransaction) await link.command(`ROLLBACK TO SAVEPOINT beanbatis_pipeline; ${RELEASE}`, subject);
  }
  for (const { fields, rows } of replies) answers.push({ columns: await columnsOf(fields), rows });
}
