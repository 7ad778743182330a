import { foldCase, limits } from '@countersign/contracts';
import { type Fault, suggestion } from '../documents/fault.ts';
import { type Site, sitesAt, textsAt } from '../documents/sites.ts';
import { orderByDependency } from './order.ts';

interface Linked {
  name: string;
  after?: readonly string[] | undefined;
}

/** The predecessors of each stage, by folded name. Without `after`, a stage follows the one before it. */
export function predecessorsOf(stages: readonly Linked[]): Map<string, string[]> {
  return new Map(
    stages.map(({ name, after }, index) => {
      const previous = stages[index - 1];
      const names = after ?? (previous ? [previous.name] : []);
      return [foldCase(name), [...new Set(names.map(foldCase))]];
    }),
  );
}

/** Repeated and unknown stages, joins that nothing could meet, and cycles. */
export function graphFaults(root: Site): Fault[] {
  const stages = sitesAt([root], 'stages.*')
    .slice(0, limits.stagesPerPolicy)
    .map((site) => ({
      site,
      name: textsAt([site], 'name')[0]?.value ?? `#${site.path.at(-1)}`,
      after:
        sitesAt([site], 'after').length > 0
          ? textsAt([site], 'after.*').map(({ value }) => value)
          : undefined,
    }));
  const predecessors = predecessorsOf(stages);
  const names = stages.map(({ name }) => name);
  const folded = names.map(foldCase);
  const faults: Fault[] = [];

  for (const [index, { site, name }] of stages.entries()) {
    if (folded.indexOf(foldCase(name)) < index) {
      faults.push({ path: [...site.path, 'name'], message: 'is the name of an earlier stage' });
    }
    for (const { path, value } of textsAt([site], 'after.*').slice(0, limits.stagesPerPolicy)) {
      if (!predecessors.has(foldCase(value))) {
        faults.push({ path, message: `names the unknown stage "${value}"${suggestion(value, names)}` });
      }
    }
    const inputs = predecessors.get(foldCase(name))?.length ?? 0;
    for (const { path, value } of sitesAt([site], 'join')) {
      if (typeof value === 'number' && value > inputs) {
        faults.push({ path, message: `is more than the ${inputs} that this stage comes after` });
      }
    }
  }
  // With a name repeated, there is no telling which stage an edge leads to.
  if (predecessors.size < stages.length) return faults;

  const cycles = orderByDependency(predecessors).cycles.map((cycle) => ({
    path: ['stages', folded.indexOf(cycle[0] ?? ''), 'after'],
    message: `makes a cycle: ${cycle.join(' after ')}`,
  }));
  return [...faults, ...cycles];
}
