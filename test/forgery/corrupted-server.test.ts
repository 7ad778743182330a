import { hash, randomUUID } from 'node:crypto';
import type { RequestView } from '@countersign/contracts';
import { canonicalJson, digestOf } from '@countersign/proofs';
import { testKey } from '@countersign/proofs/testing';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import { breakIn, type BrokenInto, whyOnlyLogged } from './break-in.ts';
import { Approver, finance } from './company.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'audit'] });

describe('the running server is made to approve', () => {
  test('by a vote cast with a planted token', async () => {
    const { ann, cat, intruder, submit, receiptOf, trust } = await breakIn(system);
    const request = await ann.sign(await submit());
    await (await intruder.actAs(cat)).approve({ id: request.id });
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('attested');
  });

  test('by swapping a public key', async () => {
    const { ann, cat, intruder, submit, receiptOf, trust } = await breakIn(system, [
      { ...finance, signature: 'required' },
    ]);
    const key = testKey();
    const spki = Buffer.from(key.publicKey, 'base64');
    await intruder.write(
      'update policy.signing_keys set public_key = $3, fingerprint = $4 where tenant_id = $1 and id = $2',
      cat.keyId,
      spki,
      hash('sha256', spki),
    );
    await intruder.publish();
    const request = await ann.sign(await submit());
    await new Approver(cat.id, await intruder.actAs(cat), key, cat.keyId).sign(request);
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('unpinned-key');
  });

  test('by adding an approver', async () => {
    const { ann, mal, intruder, submit, receiptOf, trust } = await breakIn(system);
    await intruder.write(
      `update policy.principals set roles = '{finance}' where tenant_id = $1 and id = $2`,
      mal.id,
    );
    await intruder.publish();
    const request = await mal.sign(await ann.sign(await submit()));
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('outsider');
  });

  test('by removing the one who holds out against a quorum of all', async () => {
    const { ann, bob, cat, intruder, submit, receiptOf, trust } = await breakIn(system, [
      { ...finance, quorum: 'all' },
    ]);
    await intruder.write(
      'update policy.principals set active = false where tenant_id = $1 and id = $2',
      cat.id,
    );
    await intruder.publish();
    const request = await bob.sign(await ann.sign(await submit()));
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('quorum');
  });

  test('by submitting in the name of the one who holds out', async () => {
    const { ann, bob, cat, intruder, receiptOf, trust } = await breakIn(system, [
      { ...finance, quorum: 'all' },
    ]);
    const request = await (
      await intruder.actAs(cat)
    ).submitRequest({ action: 'pay', title: 'Pay', payload: { amount: 1 } });
    await bob.sign(await ann.sign(request));
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('pool-size');
  });

  test('by weakening a policy', async () => {
    const company = await breakIn(system);
    const { ann, intruder, receiptOf, trust } = company;
    const weak = { name: 'pay', match: { action: 'pay' }, stages: [{ ...finance, quorum: 1 }] };
    await intruder.write(
      `with version as (update policy.versions set id = $2, checksum = $3 where tenant_id = $1 and name = 'pay')
       insert into policy.documents (tenant_id, version_id, canonical, source) values ($1, $2, $4, '')`,
      randomUUID(),
      digestOf(weak),
      Buffer.from(canonicalJson(weak)),
    );
    const request = await submitOnce(
      company,
      100,
      ({ content }) => content.policies[0]?.checksum === digestOf(weak),
    );
    expect(await whyOnlyLogged(await receiptOf(await ann.sign(request)), trust)).toContain('other-policies');
  });

  test('by dropping a policy', async () => {
    const company = await breakIn(system);
    const { ann, bob, intruder, receiptOf, trust } = company;
    await intruder.write(
      `update policy.versions set status = 'retired' where tenant_id = $1 and name = 'large'`,
    );
    const request = await submitOnce(company, 5000, ({ content }) => content.policies.length === 1);
    expect(await whyOnlyLogged(await receiptOf(await bob.sign(await ann.sign(request))), trust)).toContain(
      'other-policies',
    );
  });

  test('by a delegation that was never given', async () => {
    const { ann, cat, mal, intruder, submit, receiptOf, trust } = await breakIn(system);
    await (
      await intruder.actAs(cat)
    ).createDelegation({ to: 'mal', until: new Date(Date.now() + 3_600_000).toISOString() });
    const request = await mal.sign(await ann.sign(await submit()), 'pay/finance', { onBehalfOf: cat.id });
    expect(await whyOnlyLogged(await receiptOf(request), trust)).toContain('delegation');
  });

  test('by an override from two admins of its own making', async () => {
    const { cat, mal, intruder, submit, receiptOf, trust } = await breakIn(system);
    await intruder.write(
      `update policy.principals set roles = '{admin}' where tenant_id = $1 and id = any($2)`,
      [cat.id, mal.id],
    );
    await intruder.publish();
    const { id } = await submit();
    for (const admin of [cat, mal])
      await (await intruder.actAs(admin)).overrideRequest({ id, ticket: 'INC-1' });
    expect(await whyOnlyLogged(await receiptOf({ id }), trust)).toContain('override');
  });

  /** The policy service finds a changed catalogue within a second. */
  async function submitOnce(
    company: BrokenInto,
    amount: number,
    isForged: (request: RequestView) => boolean,
  ): Promise<RequestView> {
    await company.intruder.publish();
    await expect.poll(async () => isForged(await company.submit(amount)), { interval: 200 }).toBe(true);
    return company.submit(amount);
  }
});
