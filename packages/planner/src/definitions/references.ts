import { foldCase } from '@countersign/contracts';
import type { Catalogue } from '../catalogue.ts';
import { type Fault, suggestion } from '../documents/fault.ts';
import { type Site, textsAt } from '../documents/sites.ts';
import { type Reference, titleOf } from './definition.ts';
import { orderByDependency } from './order.ts';

/** The references that lead nowhere in a catalogue. */
export function danglingReferences(references: readonly Reference[], catalogue: Catalogue): Fault[] {
  return references.flatMap(({ path, kind, name, rule }) => {
    const target = catalogue.find(kind, name);
    if (!target) {
      const known = catalogue.all(kind).map(({ ref }) => ref.name);
      return {
        path,
        message: `names the ${titleOf(kind, `"${name}"`)}, which is not active${suggestion(name, known)}`,
      };
    }
    const rules = target.kind === 'rule-set' ? Object.keys(target.body.rules) : [];
    return rule === undefined || rules.includes(rule) ? [] : unknownRule({ path, kind, name, rule }, rules);
  });
}

/** A rule may use the others in its own set, and no more, so that a set can be checked on its own. */
export function innerRuleFaults(root: Site, references: readonly Reference[]): Fault[] {
  const ownName = foldCase(textsAt([root], 'name')[0]?.value ?? '');
  const uses = new Map<string, string[]>(textsAt([root], 'rules.*').map(({ path }) => [String(path[1]), []]));
  const faults = references.flatMap((reference): Fault[] => {
    const { path, name, rule = '' } = reference;
    if (foldCase(name) !== ownName) return [{ path, message: 'can use only the rules of its own set' }];
    if (!uses.has(rule)) return [unknownRule(reference, uses.keys())];
    uses.get(String(path[1]))?.push(rule);
    return [];
  });
  const cycles = orderByDependency(uses).cycles.map((cycle) => ({
    path: ['rules', cycle[0] ?? ''],
    message: `makes a cycle: ${cycle.join(' uses ')}`,
  }));
  return [...faults, ...cycles];
}

function unknownRule({ path, name, rule = '' }: Reference, known: Iterable<string>): Fault {
  return { path, message: `names the unknown rule "${rule}" of ${name}${suggestion(rule, known)}` };
}
