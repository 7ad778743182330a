import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { CloudEvent } from '@countersign/contracts';
import { elapsedMs, forSeconds, latencies, times } from '../measure.ts';
import type { Rig } from '../rig.ts';
import type { Suite } from '../suite.ts';

const deadEndpoints = 20;
const warmUpDecisions = 50;
const postWithinMs = 30_000;

/** The ways in which an endpoint is dead: it hangs, hangs up, or says that it is unavailable. */
const deaths: RequestListener[] = [
  () => undefined,
  (request) => request.socket.destroy(),
  (_, response) => response.writeHead(503).end(),
];

async function listen(rig: Rig, answer: RequestListener): Promise<string> {
  const server = createServer(answer);
  rig.defer(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

/** From casting the deciding vote until its webhook has arrived: alone, and beside dead endpoints. */
export const webhooks: Suite = async (rig, { seconds }) => {
  const system = await rig.countersign({ env: { COUNTERSIGN_EGRESS_ALLOW: '127.0.0.1/32' } });
  const tenant = await system.newTenant();
  const [requester, approver] = await Promise.all([
    tenant.principal('requester'),
    tenant.principal('approver'),
  ]);
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 'one', approvers: { users: ['approver'] } }],
  });
  const subscribe = async (answer: RequestListener): Promise<unknown> =>
    tenant.admin('POST', '/webhooks', { url: await listen(rig, answer), events: ['request.approved'] });

  const arrivals = new EventEmitter();
  await subscribe((request, response) => {
    void json(request).then((event) => {
      response.writeHead(204).end();
      arrivals.emit((event as CloudEvent).subject);
    });
  });
  async function decide(): Promise<number> {
    const { id } = await requester.call<{ id: string }>('POST', '/requests', { action: 'pay', title: 'Pay' });
    const arrival = once(arrivals, id, { signal: AbortSignal.timeout(postWithinMs) });
    return elapsedMs(() => Promise.all([arrival, approver.call('POST', `/approvals/${id}/approve`, {})]));
  }
  async function measure(): Promise<{ p50Ms: number; p99Ms: number; decisions: number }> {
    await times(warmUpDecisions, 1, decide);
    const samples = await forSeconds(seconds, 1, decide);
    return { ...latencies(samples), decisions: samples.length };
  }

  const alone = await measure();
  const tried = new Set<number>();
  await times(deadEndpoints, 1, (index) =>
    subscribe((request, response) => {
      tried.add(index);
      deaths[index % deaths.length]?.(request, response);
    }),
  );
  const besideDead = await measure();
  assert.equal(tried.size, deadEndpoints, 'every dead endpoint was being tried');

  const what = 'median from a decision to its webhook';
  return {
    figures: { alone, besideDead },
    targets: [
      { what, measured: alone.p50Ms, unit: 'ms', under: 250 },
      {
        what: `${what}, with ${deadEndpoints} dead endpoints`,
        measured: besideDead.p50Ms,
        unit: 'ms',
        under: 250,
      },
      // The margin is for noise between the two runs.
      {
        what: 'the second as a share of the first',
        measured: (100 * besideDead.p50Ms) / alone.p50Ms,
        unit: '%',
        under: 120,
      },
    ],
  };
};
