import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Receipt, TrustFile } from '@countersign/contracts';
import type { Bootstrap } from '@countersign/launcher/launched';
import {
  applied,
  type CallOptions,
  Countersign,
  generateSigningKey,
  isRefusal,
  signVote,
} from '@countersign/sdk';
import { verifyReceipt } from '@countersign/verifier';
import { expect } from 'vitest';
import { patience } from './launch.ts';

export type Moment =
  | 'enrolled'
  | 'submitted'
  | 'half-signed'
  | 'approved'
  | 'executing'
  | 'completed'
  | 'timer-set';

export interface Running {
  readonly ready: () => Promise<Bootstrap>;
  readonly folder: { readonly mail: string };
}

export interface FinishedJob {
  readonly id: string;
  readonly agentToken: string;
  readonly receipt: Receipt;
  readonly trust: TrustFile;
}

/** Does as a careful client does: while the answer is `unavailable`, it tries again under the same key. */
export async function insist<Answer>(call: (options: CallOptions) => Promise<Answer>): Promise<Answer> {
  const options = { idempotencyKey: crypto.randomUUID() };
  for (const deadline = Date.now() + patience.timeout; ; await delay(patience.interval)) {
    try {
      return await call(options);
    } catch (error) {
      if (!isRefusal(error, 'unavailable') || Date.now() > deadline) throw error;
    }
  }
}

const finance = { name: 'finance', approvers: { roles: ['finance'] } };
const policies = {
  transfer: {
    match: { action: 'payments.transfer' },
    stages: [{ ...finance, quorum: 2, signature: 'required' }],
  },
  refund: {
    match: { action: 'payments.refund' },
    stages: [{ ...finance, timeout: '1s', escalate: [{ approvers: { users: ['cfo'] }, timeout: '1h' }] }],
  },
};

async function newCast(launched: Running) {
  const { url, systemToken } = await launched.ready();
  const system = new Countersign({ url, token: systemToken });
  const tenant = await insist(() => system.createTenant({ name: `e2e-${crypto.randomUUID()}` }));
  const admin = new Countersign({ url, token: tenant.adminToken });
  await insist(() => admin.updateTenant({ rateLimits: { human: 10_000 } }));

  async function principal(name: string, fields: { kind?: 'agent'; roles?: string[] } = {}) {
    const email = `${name}@${tenant.id}.example`;
    const { id } = applied(
      await insist((options) => admin.createPrincipal({ name, email, ...fields }, options)),
    );
    const { token } = applied(await insist(() => admin.issueToken({ id })));
    return { id, email, token, api: new Countersign({ url, token }) };
  }

  async function approver(name: string) {
    const person = await principal(name, { roles: ['finance'] });
    const { privateKey, ...key } = await generateSigningKey();
    const { id: keyId } = applied(await insist((options) => person.api.enrolKey(key, options)));
    return { ...person, signer: { voter: person.id, keyId, privateKey } };
  }

  const people = {
    agent: await principal('payment-bot', { kind: 'agent' }),
    first: await approver('finance-1'),
    second: await approver('finance-2'),
    cfo: await principal('cfo'),
  };
  for (const [name, policy] of Object.entries(policies)) {
    await insist(() => admin.putPolicy({ name, document: JSON.stringify({ name, ...policy }) }));
  }
  return { admin, ...people };
}

/** All the mail that has been written to the data folder. */
async function mail({ folder }: Running): Promise<string> {
  const files = (await readdir(folder.mail, { recursive: true })).filter((file) => file.endsWith('.eml'));
  return (await Promise.all(files.map((file) => readFile(join(folder.mail, file), 'utf8')))).join('\n');
}

/** Submit, sign, execute once, escalate and prove, in a new tenant. `at` may do harm between the steps. */
export async function runMainJob(
  launched: Running,
  at: (moment: Moment) => Promise<unknown> = async () => undefined,
): Promise<FinishedJob> {
  const { admin, agent, first, second, cfo } = await newCast(launched);
  await at('enrolled');

  const resources = [{ type: 'account', id: 'main' }];
  const transfer = {
    action: 'payments.transfer',
    title: 'Pay Zoë 山田 🙂',
    payload: { amount: 48_213.1 },
    resources,
  };
  const { id, digest, content } = await insist((options) => agent.api.submitRequest(transfer, options));
  expect(content).toMatchObject(transfer);
  await at('submitted');

  async function approve({ api, signer }: typeof first) {
    const vote = await signVote(signer, { content, decision: 'approve', stages: ['transfer/finance'] });
    return (await insist((options) => api.castVote(vote, options))).state;
  }
  expect(await approve(first)).toBe('pending');
  await at('half-signed');
  expect(await approve(second)).toBe('approved');
  await at('approved');

  const execution = await insist((options) => agent.api.startExecution({ id, digest, ttl: '10m' }, options));
  await at('executing');
  await expect(insist(() => agent.api.startExecution({ id, digest }))).rejects.toMatchObject({
    code: 'invalid-state',
  });
  await expect(insist(() => admin.acquireLock({ resources }))).rejects.toMatchObject({ code: 'locked' });
  const report = { id: execution.id, outcome: 'succeeded' } as const;
  expect((await insist((options) => agent.api.completeExecution(report, options))).state).toBe('completed');
  await at('completed');
  const next = await insist((options) => admin.acquireLock({ resources, wait: '30s' }, options));
  expect(next.fencingToken).toBeGreaterThan(execution.fencingToken);

  const refund = await insist((options) =>
    agent.api.submitRequest({ action: 'payments.refund', title: 'Refund' }, options),
  );
  await at('timer-set');
  await expect
    .poll(async () => (await agent.api.getRequest({ id: refund.id })).stages[0]?.tier, patience)
    .toBe(1);
  for (const { email } of [first, second, cfo])
    await expect.poll(() => mail(launched), patience).toContain(email);

  const receipt = await insist(() => agent.api.getReceipt({ id }));
  const trust = await insist(() => admin.getTrustFile());
  expect(await verifyReceipt(receipt, trust)).toMatchObject({ content: { request: id }, state: 'completed' });
  return { id, agentToken: agent.token, receipt, trust };
}
