import { Environment } from '@marcbachmann/cel-js';
import { ExpressionError } from './budget.ts';
import { isWithinWindow } from './weekly-window.ts';
import { wallClock } from './zones.ts';

const timestamp = 'google.protobuf.Timestamp';

/** CEL's standard operators and functions, and the few that Countersign adds. */
export const language: Environment = new Environment({
  homogeneousAggregateLiterals: false,
  limits: { maxAstNodes: 2000, maxDepth: 50 },
})
  .registerFunction(`${timestamp}.during(string, string): bool`, (time: Date, window: string, zone: string) =>
    isWithinWindow(wallClock(time, zone), window),
  )
  .registerFunction(`${timestamp}.localDate(string): string`, (time: Date, zone: string) =>
    wallClock(time, zone).toISOString().slice(0, 10),
  )
  .registerFunction('list.sum(): double', (items: unknown[]) =>
    items.reduce<number>((sum, item) => {
      if (typeof item === 'number' || typeof item === 'bigint') return sum + Number(item);
      throw new ExpressionError('only numbers can be summed');
    }, 0),
  )
  .registerOperator('double == int', (left: number, right: bigint) => left === Number(right))
  .registerOperator('double % double', (left: number, right: number) => left % right);

// Every JSON number is a double, and plain CEL would refuse `payload.amount * 2`.
for (const [operator, apply] of Object.entries<(left: number, right: number) => number>({
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
})) {
  const mixed = (left: number | bigint, right: number | bigint): number => apply(Number(left), Number(right));
  language.registerOperator(`double ${operator} int: double`, mixed);
  language.registerOperator(`int ${operator} double: double`, mixed);
}

const person = {
  id: 'string',
  name: 'string',
  kind: 'string',
  roles: 'list<string>',
  attributes: 'map<string, dyn>',
  manager: 'dyn',
  email: 'dyn',
  displayName: 'dyn',
};

const request = language
  .clone()
  .registerType('Requester', { fields: { ...person, chain: 'list<string>' } })
  .registerType('Resource', { fields: { type: 'string', id: 'string', mode: 'string' } })
  .registerType('RiskFactor', { fields: { category: 'string', severity: 'string' } })
  .registerVariable('action', 'string')
  .registerVariable('payload', 'map<string, dyn>')
  .registerVariable('requester', 'Requester')
  .registerVariable('resources', 'list<Resource>')
  .registerVariable('riskFactors', 'list<RiskFactor>')
  .registerVariable('now', timestamp);

const assessed = request
  .clone()
  .registerType('Risk', {
    fields: {
      score: 'double',
      criticality: 'double',
      magnitude: 'double',
      blastRadius: 'double',
      failureRate: 'double',
    },
  })
  .registerVariable('risk', 'Risk');

const policy = assessed.clone().registerVariable('backlog', 'int').registerVariable('rules', 'dyn');

/** What an expression may read, by where it is written. */
export const dialects = {
  'risk-rule': request,
  delegation: assessed,
  policy,
  selector: policy.clone().registerType('Person', { fields: person }).registerVariable('person', 'Person'),
} as const satisfies Record<string, Environment>;

export type Dialect = keyof typeof dialects;
