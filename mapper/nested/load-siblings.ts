// Reading one lazy property gets the rows of its siblings too. Each makes its objects when it is read itself.
import { type Abort, currentAbort } from '../../database/abort';
import { writesBegun } from '../../database/write-count';
import type { Executor } from '../executor/executor';
import { ReadAhead } from './read-ahead';
import type { Wanted } from './sibling-groups';

interface Load {
  readonly executor: Executor;
  readonly version: unknown;
  readonly ahead: ReadAhead;
  /** The signal of the reader who began it. */
  readonly abort: Abort | undefined;
  /** How often the group has been loaded, this time included. */
  readonly count: number;
  loading: Promise<void> | undefined;
}

/** A loop that reads each sibling in a transaction of its own must not load them all each time. */
const MAX_LOADS = 2;
const loads = new WeakMap<readonly Wanted[], Load>();

/** Changes with every write of the transaction or, outside one, of the process. */
function versionOf({ caches, session }: Executor): unknown {
  if (!caches || !session) return writesBegun();
  session.results ??= new Map();
  return session.results;
}

function begin(executor: Executor, siblings: readonly Wanted[], count: number): Load {
  const ahead = new ReadAhead(true);
  const load: Load = {
    executor,
    version: versionOf(executor),
    ahead,
    abort: currentAbort(),
    count,
    loading: undefined,
  };
  load.loading = ahead.load(executor, siblings)?.finally(() => {
    load.loading = undefined;
  });
  loads.set(siblings, load);
  return load;
}

/** Calls `select` with the rows of the group, unless they were read in another transaction or before a write. */
export function withSiblings<T>(
  executor: Executor,
  siblings: readonly Wanted[],
  select: (ahead?: ReadAhead) => Promise<T>,
): Promise<T> {
  let load = loads.get(siblings);
  const count = load?.count ?? 0;
  if (load?.executor !== executor && count < MAX_LOADS) load = begin(executor, siblings, count + 1);
  if (load?.executor !== executor || load.version !== versionOf(executor)) return select();
  const { ahead, loading } = load;
  if (loading && load.abort !== currentAbort()) return select();
  return loading ? loading.then(() => select(ahead)) : select(ahead);
}
