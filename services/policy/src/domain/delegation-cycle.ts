export interface Link {
  delegator: string;
  to: string;
  from: Date;
  until: Date;
}

/**
 * Whether a new delegation would lead back to its delegator at some moment. Two people may cover each
 * other's holidays in turn. Scopes are not compared, since two conditions cannot be shown to be disjoint.
 */
export function closesCycle(added: Link, existing: readonly Link[]): boolean {
  const overlapping = existing.filter(({ from, until }) => from < added.until && added.from < until);
  const byDelegator = Map.groupBy(overlapping, ({ delegator }) => delegator);
  const onward = (isOpen: (link: Link) => boolean): Set<string> => {
    const reached = new Set([added.to]);
    for (const person of reached) {
      for (const link of byDelegator.get(person) ?? []) if (isOpen(link)) reached.add(link.to);
    }
    return reached;
  };

  const reachable = onward(() => true);
  if (!reachable.has(added.delegator)) return false;
  // If the links of a cycle are ever all open together, they are so when the last of them opens.
  const openings = overlapping
    .filter(({ delegator }) => reachable.has(delegator))
    .map(({ from }) => from.getTime());
  const moments = new Set(
    [added.from.getTime(), ...openings].filter((moment) => moment >= added.from.getTime()),
  );
  return moments
    .values()
    .some((moment) =>
      onward(({ from, until }) => from.getTime() <= moment && moment < until.getTime()).has(added.delegator),
    );
}
