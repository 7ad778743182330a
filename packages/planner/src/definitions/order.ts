/** Some names, each after those that it depends on, and the cycles that stood in the way. */
export interface Ordering {
  order: string[];
  /** Each ends with the name that it starts with. */
  cycles: string[][];
}

/** Keeps the written order wherever the dependencies allow. A name that is not a key is ignored. */
export function orderByDependency(dependencies: ReadonlyMap<string, readonly string[]>): Ordering {
  const done = new Set<string>();
  const cycles: string[][] = [];
  const visit = (name: string, trail: readonly string[]): void => {
    if (done.has(name) || !dependencies.has(name)) return;
    if (trail.includes(name)) {
      cycles.push([...trail.slice(trail.indexOf(name)), name]);
      return;
    }
    for (const dependency of new Set(dependencies.get(name))) visit(dependency, [...trail, name]);
    done.add(name);
  };
  for (const name of dependencies.keys()) visit(name, []);
  return { order: [...done], cycles };
}
