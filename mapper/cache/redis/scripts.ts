// The server's half of the protocol, which docs/architecture.md explains. A namespace has three keys in one slot:
// its state, its entries, and their order of eviction. Every script may run late or twice, and do no harm.

/** A server gets a new replication id when it restarts or is promoted, which is when it may have lost commands. */
const PRELUDE = `
local state, entries, order = KEYS[1], KEYS[2], KEYS[3]
local info = redis.call('INFO', 'replication')
if not info:find('role:master', 1, true) then return redis.error_reply('READONLY It is a replica. Name its master, or its Sentinels.') end
local server = info:match('master_replid:(%x+)')
local time = redis.call('TIME')
local micros = time[1] * 1000000 + time[2]
local now = math.floor(micros / 1000)
`;

const READ_STATE = `${PRELUDE}
local writtenOn, generation, openUntil = unpack(redis.call('HMGET', state, 'server', 'generation', 'openUntil'))
if writtenOn ~= server then return {} end
if now >= tonumber(openUntil) then return { generation } end
local key = ARGV[1]
local expiry = key .. ' expiry'
`;

/** Gives the generation and the entry, as far as there are any. */
const readEntry = `${READ_STATE}
if now >= tonumber(redis.call('HGET', entries, expiry) or 0) then return { generation } end
-- A server that is out of memory refuses this, which costs only the order.
if ARGV[2] ~= 'FIFO' then redis.pcall('ZADD', order, 'XX', micros, key) end
return { generation, redis.call('HGET', entries, key) }
`;

const writeEntry = `${READ_STATE}
local value, readUnder, size, life = ARGV[2], ARGV[3], tonumber(ARGV[4]), tonumber(ARGV[5])
if readUnder ~= generation then return {} end
-- The server may have evicted one key of the two.
if redis.call('HLEN', entries) ~= 2 * redis.call('ZCARD', order) then redis.call('UNLINK', entries, order) end
redis.call('HSET', entries, key, value, expiry, now + life)
redis.call('ZADD', order, micros, key)
while redis.call('ZCARD', order) > size do
  local oldest = redis.call('ZPOPMIN', order)[1]
  redis.call('HDEL', entries, oldest, oldest .. ' expiry')
end
redis.call('PEXPIRE', entries, life)
redis.call('PEXPIRE', order, life)
return {}
`;

/** What a member tells the namespace. Times are the server's, in milliseconds. */
export interface Report {
  readonly id: string;
  /** Counts its reports, so that a late one does not replace a newer one. */
  readonly turn: number;
  /** The server by whose clock `leaseEnd` was reckoned. On any other, the member gets no lease. */
  readonly server: string | undefined;
  readonly leaseEnd: number;
  /** How long it is waited for if it falls silent. With 0 it leaves. */
  readonly stays: number;
  readonly isWriting: boolean;
  readonly hasWritten: boolean;
  /** From the last answer, in case the server has forgotten the members since. */
  readonly epoch: string | undefined;
  readonly members: Standing['members'];
  /** Members whose processes are known to have ended. */
  readonly ended: readonly string[];
  readonly lease: number;
  /** How long a write stays in doubt, and how long members get to come back after an outage. */
  readonly doubt: number;
  /** How long an entry lives. */
  readonly life: number;
}

/** The answer to a `Report`. */
export interface Standing {
  readonly server: string;
  readonly now: number;
  /** Changes when the state is lost or comes from another server. */
  readonly epoch: string;
  /** Changes with every clearing, and never comes back. */
  readonly generation: string;
  readonly members: Readonly<Record<string, { readonly leaseEnd: number; readonly givenUpAt: number }>>;
}

const report = `${PRELUDE}
local me = cjson.decode(ARGV[1])
-- A script that has begun to write may go on when memory is full, and deleting is always allowed.
redis.call('HDEL', state, 'openUntil')
local writtenOn, epoch, generation, stored = unpack(redis.call('HMGET', state, 'server', 'epoch', 'generation', 'members'))
local members = cjson.decode(stored or '{}')
local fresh = redis.sha1hex(table.concat({ server, time[1], time[2], generation or '', me.id, me.turn }, ' '))
local clears = me.hasWritten

local function await(id, member)
  local givenUpAt = math.max(member.givenUpAt, now + me.doubt)
  members[id] = { turn = 0, leaseEnd = 0, givenUpAt = givenUpAt, isWriting = member.isWriting }
  clears = true
end
if writtenOn ~= server then
  epoch, clears = fresh, true
  for id, member in pairs(members) do await(id, member) end
end
if me.epoch ~= epoch then
  for id, member in pairs(me.members) do
    if not members[id] then await(id, member) end
  end
end
-- One that has been away itself cannot tell that the others were able to report.
local before = members[me.id]
if before and before.leaseEnd > 0 and before.leaseEnd <= now then
  for _, member in pairs(members) do member.givenUpAt = math.max(member.givenUpAt, now + me.doubt) end
end

if me.stays == 0 then
  members[me.id] = nil
elseif not members[me.id] or members[me.id].turn < me.turn then
  local leaseEnd = me.server == server and me.leaseEnd or 0
  members[me.id] = { turn = me.turn, leaseEnd = leaseEnd, givenUpAt = now + me.stays, isWriting = me.isWriting }
end
for _, id in ipairs(me.ended) do
  local member = members[id]
  if member then member.givenUpAt = math.min(member.givenUpAt, member.isWriting and now + me.doubt or now) end
end

local openUntil, keptUntil = now + me.lease, now
for id, member in pairs(members) do
  if member.givenUpAt <= now then
    members[id] = nil
    clears = true
  else
    openUntil = math.min(openUntil, member.isWriting and 0 or member.leaseEnd)
    keptUntil = math.max(keptUntil, member.givenUpAt)
  end
end

if clears then
  generation = fresh
  -- The server frees them in the background.
  redis.call('UNLINK', entries, order)
end
redis.call('HSET', state, 'server', server, 'epoch', epoch, 'generation', generation)
redis.call('HSET', state, 'openUntil', openUntil, 'members', cjson.encode(members))
redis.call('PEXPIREAT', state, keptUntil + me.life)
return cjson.encode({ server = server, now = now, epoch = epoch, generation = generation, members = members })
`;

export const SCRIPTS = { readEntry, writeEntry, report };
