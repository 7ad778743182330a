import { foldCase, type Json, type PlannedStage } from '@countersign/contracts';
import { Catalogue } from './catalogue.ts';
import { Budget } from './cel/budget.ts';
import type { Person } from './cel/variables.ts';
import type { Policy } from './definitions/definition.ts';
import type { Fault, Path } from './documents/fault.ts';
import { People } from './people.ts';
import { type Planning, planRequest } from './planning/plan-request.ts';
import type { ExamplePerson, PolicyTest } from './schemas/policy-test.ts';

type Comparison = [path: Path, expected: Json | undefined, actual: Json];

/** Runs a policy's tests against that policy alone, with the catalogue's rule sets and chains. */
export function failedTests(policy: Policy, catalogue: Catalogue): Fault[] {
  if (policy.body.tests.length === 0) return [];
  const alone = new Catalogue([policy, ...catalogue.all('rule-set'), ...catalogue.all('chain')]);
  const budget = new Budget();
  return policy.body.tests.flatMap((test, index) => {
    const planning = run(test, alone, budget);
    const cause =
      planning.refusal && !planning.plan ? ` (${planning.refusal.detail.replace(/\.$/, '')})` : '';
    return comparisons(test, planning)
      .filter(([, expected, actual]) => expected !== undefined && show(expected) !== show(actual))
      .map(([path, expected = null, actual]) => ({
        path: ['tests', index, 'expect', ...path],
        message: `fails in "${test.name}": expected ${show(expected)}, got ${show(actual)}${cause}`,
      }));
  });
}

function run(test: PolicyTest, catalogue: Catalogue, budget: Budget): Planning {
  const listed = (test.people ?? []).map(toPerson);
  const requester =
    typeof test.requester === 'string'
      ? (new People(listed).find(test.requester) ??
        toPerson({ name: test.requester, kind: 'human', roles: [], attributes: {} }))
      : toPerson(test.requester);
  const { failureRate, ...ratings } = test.risk;
  const groups = Object.entries(test.groups).map(([group, names]) => [group, names.map(foldCase)]);
  return planRequest({
    catalogue,
    people: new People([...listed.filter(({ id }) => id !== requester.id), requester]),
    requester,
    subject: { ...test.request, groups: Object.fromEntries(groups) },
    now: new Date(test.now),
    backlog: test.backlog,
    failureRate,
    ratings,
    budget,
  });
}

/** In a test, a person's id is their folded name. */
function toPerson({ name, kind, roles, manager, email, attributes }: ExamplePerson): Person {
  return {
    id: foldCase(name),
    name,
    kind,
    active: true,
    roles: roles.map(foldCase),
    attributes,
    manager: manager === undefined ? null : foldCase(manager),
    email: email ?? null,
    displayName: null,
  };
}

function comparisons({ expect, people }: PolicyTest, { outcome, plan }: Planning): Comparison[] {
  const stages = plan?.policies.flatMap((policy) => policy.stages) ?? [];
  const seatsOf = (name: string): PlannedStage['tiers'][number]['seats'] | undefined =>
    stages.find((stage) => foldCase(stage.name) === foldCase(name))?.tiers[0]?.seats;
  const withEnoughPeople = stages.length > 0 ? 'review' : 'approve';
  return [
    [['outcome'], expect.outcome, outcome === 'unsatisfiable' && !people ? withEnoughPeople : outcome],
    [['priority'], expect.priority, plan?.priority ?? 'no plan'],
    [
      ['stages'],
      expect.stages && asSet(expect.stages),
      plan ? asSet(stages.map(({ name }) => name)) : 'no plan',
    ],
    ...Object.entries(expect.approvers ?? {}).map(([stage, names]): Comparison => {
      const selected = seatsOf(stage)?.flatMap((seat) => seat.people);
      return [['approvers', stage], asSet(names), selected ? asSet(selected) : 'no such stage'];
    }),
    ...Object.entries(expect.needs ?? {}).map(([stage, count]): Comparison => {
      const needed = seatsOf(stage)?.reduce((sum, seat) => sum + seat.count, 0);
      return [['needs', stage], count, needed ?? 'no such stage'];
    }),
  ];
}

function asSet(names: readonly string[]): string[] {
  return [...new Set(names.map(foldCase))].toSorted();
}

function show(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  return typeof value === 'string' ? value : JSON.stringify(value);
}
