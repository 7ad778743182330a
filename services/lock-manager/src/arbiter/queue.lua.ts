/**
 * Who is granted what. There is one rule: a lease is granted when no lease with an earlier ticket, held or
 * waiting, conflicts with it. So nobody overtakes, and a lease gets all its resources or none.
 */
export const queue = /* lua */ `
local verdicts = {}

local function rule(verdict, lease)
  table.insert(verdicts, { verdict, lease.ticket })
end

local function linesAgainst(claim)
  if claim.exclusive then return { excluding(claim.resource), sharing(claim.resource) } end
  return { excluding(claim.resource) }
end

local function isBehind(lease, claim)
  for _, name in ipairs(linesAgainst(claim)) do
    if first(name, lease.ticket) then return true end
  end
  return false
end

local function isAtCapacity(lease)
  return lease.capacity ~= nil and length(runBy(lease.executor)) >= lease.capacity
end

local function isBlocked(lease)
  for _, claim in ipairs(lease.claims) do
    if isBehind(lease, claim) then return true end
  end
  return isAtCapacity(lease)
end

local function isQueueFull(lease, mostWaiters)
  for _, claim in ipairs(lease.claims) do
    if length(waitingFor(claim.resource)) >= mostWaiters then return true end
  end
  return lease.executor ~= nil and length(pendingFor(lease.executor)) >= mostWaiters
end

local function grant(lease)
  if lease.waiting then erase(lease) end
  lease.waiting = nil
  save(lease)
  rule('granted', lease)
end

local function claimOn(lease, resource)
  for _, claim in ipairs(lease.claims) do
    if claim.resource == resource then return claim end
  end
end

-- Removes leases, and grants what that frees. All go before any grant, so that none of them gets one.
local function remove(ended)
  local resources, executors, candidates = {}, {}, {}
  for _, lease in ipairs(ended) do
    erase(lease)
    for _, claim in ipairs(lease.claims) do resources[claim.resource] = true end
    if lease.executor then executors[lease.executor] = true end
  end

  for resource in pairs(resources) do
    for _, ticket in ipairs(tickets(waitingFor(resource))) do
      local waiter = load(ticket)
      -- Whatever stops this waiter stops all who are behind it.
      if isBehind(waiter, claimOn(waiter, resource)) then break end
      candidates[ticket] = waiter
    end
  end
  for executor in pairs(executors) do
    for _, ticket in ipairs(tickets(pendingFor(executor))) do candidates[ticket] = load(ticket) end
  end

  -- In ticket order, since two of them may want an executor's last free place.
  local ordered = {}
  for _, waiter in pairs(candidates) do table.insert(ordered, waiter) end
  table.sort(ordered, function(left, right) return left.ticket < right.ticket end)
  for _, waiter in ipairs(ordered) do
    if not isBlocked(waiter) then grant(waiter) end
  end
end
`;
