/**
 * The wait-for graph: an owner waits for the owner of every earlier lease that conflicts with one of its
 * waiting leases. Edges appear only when a lease joins a queue, so any new cycle passes through its owner.
 * A wait for capacity is no edge, because a running execution waits for nothing.
 */
export const deadlock = /* lua */ `
-- 'searched' keeps how far each line has been read, so that one search reads no ticket twice.
local function ownersAheadOf(owner, searched)
  local owners = {}
  for _, ticket in ipairs(tickets(awaitedBy(owner))) do
    for _, claim in ipairs(load(ticket).claims) do
      for _, name in ipairs(linesAgainst(claim)) do
        if (searched[name] or '') < ticket then
          for _, ahead in ipairs(tickets(name, searched[name], ticket)) do
            table.insert(owners, load(ahead).owner)
          end
          searched[name] = ticket
        end
      end
    end
  end
  return owners
end

-- Breadth first, for the shortest cycle: a longer one may take in bystanders who only share a queue.
local function cycleThrough(start)
  local frontier, reachedFrom, searched = { start }, {}, {}
  for _, owner in ipairs(frontier) do
    for _, ahead in ipairs(ownersAheadOf(owner, searched)) do
      if ahead == start then
        local cycle = { owner }
        while cycle[#cycle] ~= start do table.insert(cycle, reachedFrom[cycle[#cycle]]) end
        return cycle
      end
      if not reachedFrom[ahead] then
        reachedFrom[ahead] = owner
        table.insert(frontier, ahead)
      end
    end
  end
end

local function youngest(owners)
  local found, newest = nil, ''
  for _, owner in ipairs(owners) do
    local ticket = first(ownedBy(owner))
    if ticket > newest then found, newest = owner, ticket end
  end
  return found
end

local function breakDeadlocks(owner)
  -- Nobody waits for an owner whose only lease has just joined the back of its queues.
  while length(ownedBy(owner)) > 1 do
    local cycle = cycleThrough(owner)
    if not cycle then return end
    local lost = {}
    for index, ticket in ipairs(tickets(ownedBy(youngest(cycle)))) do
      lost[index] = load(ticket)
      rule('deadlocked', lost[index])
    end
    remove(lost)
  end
end
`;
