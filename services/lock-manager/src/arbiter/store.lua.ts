/**
 * How a tenant's leases lie in Redis. A hash maps each live ticket to its lease. A sorted set holds every
 * line that a lease stands in, as `<line><ticket>`, so that any line is a range of it in ticket order.
 * Tickets are text of one width: Lua would round them as numbers when it prints them.
 */
export const store = /* lua */ `
local leases, lines = KEYS[1], KEYS[2]

-- The length makes sure that no line's name begins with another's, whatever characters the name holds.
local function line(kind, name)
  return kind .. #name .. ':' .. name
end

local function sharing(resource) return line('s', resource) end
local function excluding(resource) return line('x', resource) end
local function waitingFor(resource) return line('w', resource) end
local function ownedBy(owner) return line('o', owner) end
local function awaitedBy(owner) return line('a', owner) end
local function runBy(executor) return line('r', executor) end
local function pendingFor(executor) return line('p', executor) end

-- The tickets in a line, from 'from' up to but not including 'before'. ':' sorts after every digit.
local function tickets(name, from, before, limit)
  local found = redis.call(
    'ZRANGEBYLEX', lines, '[' .. name .. (from or ''), '(' .. name .. (before or ':'), 'LIMIT', 0, limit or -1)
  for index, member in ipairs(found) do found[index] = string.sub(member, #name + 1) end
  return found
end

local function first(name, before)
  return tickets(name, nil, before, 1)[1]
end

local function length(name)
  return redis.call('ZLEXCOUNT', lines, '[' .. name, '(' .. name .. ':')
end

local function linesOf(lease)
  local names = { ownedBy(lease.owner) }
  if lease.waiting then table.insert(names, awaitedBy(lease.owner)) end
  if lease.executor then table.insert(names, (lease.waiting and pendingFor or runBy)(lease.executor)) end
  for _, claim in ipairs(lease.claims) do
    table.insert(names, (claim.exclusive and excluding or sharing)(claim.resource))
    if lease.waiting then table.insert(names, waitingFor(claim.resource)) end
  end
  return names
end

local function load(ticket)
  return cjson.decode(redis.call('HGET', leases, ticket))
end

local function save(lease)
  redis.call('HSET', leases, lease.ticket, cjson.encode(lease))
  for _, name in ipairs(linesOf(lease)) do redis.call('ZADD', lines, 0, name .. lease.ticket) end
end

local function erase(lease)
  redis.call('HDEL', leases, lease.ticket)
  for _, name in ipairs(linesOf(lease)) do redis.call('ZREM', lines, name .. lease.ticket) end
end
`;
