import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { countersignContender } from '../cycle/countersign.ts';
import { pacedJourneys } from '../growth/journeys.ts';
import { LogFollower } from '../log-follower.ts';
import { latencies, times } from '../measure.ts';
import type { System } from '../rig.ts';
import type { Suite } from '../suite.ts';

const timers = 10_000;
const leadSeconds = 45;

/**
 * A deadline counts from its submission, so there is a policy for each whole second, and every request takes the
 * one that ends in the same second as the others. Nothing reads them, since a read would expire them itself.
 */
async function secondsUntilAllExpire(system: System): Promise<number> {
  const tenant = await system.newTenant();
  const requester = await tenant.principal('requester', { kind: 'agent' });
  await tenant.principal('sleeper', { roles: ['approver'] });
  await times(leadSeconds, 1, (index) =>
    tenant.policy(`wait-${index + 1}`, {
      match: { action: `wait.${index + 1}` },
      stages: [{ name: 'review', approvers: { roles: ['approver'] }, timeout: `${index + 1}s` }],
    }),
  );

  const dueAt = performance.now() + leadSeconds * 1000;
  await times(timers, 32, () => {
    const leftSeconds = Math.ceil((dueAt - performance.now()) / 1000);
    assert.ok(leftSeconds > 0, 'The timers could not all be set before they were due.');
    return requester.call('POST', '/requests', { action: `wait.${leftSeconds}`, title: 'Left to expire' });
  });
  await delay(dueAt - performance.now());
  const loggedAt = await new LogFollower(tenant.admin).whenItHeld(timers, 'countersign.request.expired.v1');
  return (loggedAt - dueAt) / 1000;
}

/** 5,000 requests in a minute, each through to execution. Then 10,000 timers that fall due together. */
export const burst: Suite = async (rig) => {
  const system = await rig.countersign();
  const contender = await countersignContender(system);
  // A system that has only just started has yet to compile its code.
  await pacedJourneys(contender, 1000, 30);
  const journeys = latencies(await pacedJourneys(contender, 5000, 60));
  const seconds = await secondsUntilAllExpire(system);
  return {
    figures: { journeys, timers: { seconds } },
    targets: [
      { what: 'p99 from submit to completion, in a burst', measured: journeys.p99Ms, unit: 'ms', under: 500 },
      { what: '10,000 timers, until all are in the log', measured: seconds, unit: 's', under: 10 },
    ],
  };
};
