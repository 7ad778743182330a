import { limits } from '@countersign/contracts';
import { deadlock } from './deadlock.lua.ts';
import { queue } from './queue.lua.ts';
import { store } from './store.lua.ts';

/*
 * The stamp names the state that the hash and the sorted set hold together. The set has a member that is
 * in no line, so that it exists even when empty, and the loss of either key shows.
 */
const stamp = /* lua */ `
local function currentStamp()
  return redis.call('EXISTS', KEYS[2]) == 1 and redis.call('HGET', KEYS[1], 'stamp')
end
`;

/** Each takes a tenant's three keys: its leases, its lines, and the last ticket known to be committed. */
export const scripts = {
  inspectLeases: /* lua */ `${stamp}
    return { currentStamp(), redis.call('GET', KEYS[3]) }`,

  witnessTicket: /* lua */ `
    if ARGV[1] > (redis.call('GET', KEYS[3]) or '') then redis.call('SET', KEYS[3], ARGV[1]) end`,

  resetLeases: /* lua */ `
    redis.call('UNLINK', KEYS[1], KEYS[2])
    redis.call('ZADD', KEYS[2], 0, '')
    redis.call('HSET', KEYS[1], 'stamp', ARGV[1])`,

  /** Answers nil, and changes nothing, unless it finds the stamp that the caller expects. */
  decideLeases: /* lua */ `${stamp}${store}${queue}${deadlock}
    if currentStamp() ~= ARGV[1] then return nil end
    -- First, so that a script that fails half way leaves a stamp that no journal has.
    redis.call('HSET', leases, 'stamp', ARGV[2])
    local step = cjson.decode(ARGV[3])

    for _, lease in ipairs(step.held) do save(lease) end

    local ended = {}
    for index, ticket in ipairs(step.ended) do ended[index] = load(ticket) end
    remove(ended)

    for _, ask in ipairs(step.asks) do
      local lease = ask.lease
      if not isBlocked(lease) then
        grant(lease)
      elseif not ask.mayWait then
        rule('blocked', lease)
      elseif isQueueFull(lease, ${limits.waitersPerResource}) then
        rule('queue-full', lease)
      else
        lease.waiting = true
        save(lease)
        rule('queued', lease)
        breakDeadlocks(lease.owner)
      end
    end
    return verdicts`,
};
