import { randomBytes } from 'node:crypto';
import { type Actor, useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { expect, expectTypeOf, test } from 'vitest';
import {
  applied,
  Countersign,
  CountersignError,
  generateSigningKey,
  isDeferred,
  isRefusal,
  type KeyPair,
  mlDsaKeyFromSeed,
  signVote,
} from './index.ts';

const system = useSystem();
const clientOf = ({ token }: Actor) => new Countersign({ url: system.url, token });

async function setUp(key?: KeyPair) {
  const tenant = await system.tenant();
  const [admin, person] = [clientOf(tenant.admin), await tenant.principal('ann')];
  const document =
    'match: { action: pay }\nstages: [{ name: ok, approvers: { users: [ann] }, signature: required }]';
  await admin.putPolicy({ name: 'pay', document });

  const ann = clientOf(person);
  const { algorithm, publicKey, privateKey } = key ?? (await generateSigningKey());
  const { id: keyId } = applied(await ann.enrolKey({ algorithm, publicKey }));
  const request = await admin.submitRequest({ action: 'pay', title: 'Pay', payload: { to: 'Zoë 山田 🙂' } });
  return { admin, ann, request, signer: { voter: person.id, keyId, privateKey } };
}

test.each([
  ['approve', undefined, 'approved'],
  ['reject', 'Zu früh', 'rejected'],
] as const)('a signed vote to %s counts, and its receipt verifies', async (decision, reason, state) => {
  const { admin, ann, request, signer } = await setUp();
  const waiting = admin.getRequest({ id: request.id, wait: '30s' });
  await ann.castVote(
    await signVote(signer, { content: request.content, decision, reason, stages: ['pay/ok'] }),
  );
  expect(await waiting).toMatchObject({ state, votes: [{ attested: false, reason: reason ?? null }] });

  const verification = await verifyReceipt(
    await ann.getReceipt({ id: request.id }),
    await ann.getTrustFile(),
  );
  expect(verification.state).toBe(state);
  expect(await ann.getCheckpoint()).toMatch(/^countersign\/.*\n\d+\n/);
});

test('an ML-DSA-65 key comes back from its seed, and gives a signed receipt', async () => {
  const seed = randomBytes(32);
  const { admin, ann, request, signer } = await setUp(mlDsaKeyFromSeed(seed));
  const { privateKey } = mlDsaKeyFromSeed(seed);
  const ballot = { content: request.content, decision: 'approve' as const, stages: ['pay/ok'] };
  await ann.castVote(await signVote({ ...signer, privateKey }, ballot));
  const verification = await verifyReceipt(
    await ann.getReceipt({ id: request.id }),
    await admin.getPinnedTrustFile(),
  );
  expect(verification).toMatchObject({
    assurance: 'signed',
    votes: [{ signature: { algorithm: 'ML-DSA-65' } }],
  });
});

test('a governed call resolves to the request that it waits on', async () => {
  const { admin } = await setUp();
  const document =
    'match: { action: countersign.principal.change }\nstages: [{ name: ok, approvers: { users: [ann] } }]';
  applied(await admin.putPolicy({ name: 'govern', document }));
  const answer = await admin.createPrincipal({ name: 'bob' });
  expect(isDeferred(answer) && answer.request.state).toBe('pending');
  expect(() => applied(answer)).toThrow(/waits for approval/);
});

test('a file is uploaded as its bytes, and an export comes back as a stream', async () => {
  const { admin } = await setUp();
  const file = Buffer.from('\ufeffname,roles\r\nZoë,finance\r\n', 'utf16le').toString('base64');
  await admin.importPrincipals({ file });
  expect((await admin.listPrincipals()).items.map(({ name }) => name)).toContain('Zoë');

  const exported = async () =>
    Buffer.concat(await Array.fromAsync(await admin.exportLog({ format: 'csv' }))).toString();
  await expect.poll(exported).toContain('request.submitted');
});

test('a vote signs the content that the voter was shown, whatever digest the server holds', async () => {
  const { ann, request, signer } = await setUp();
  const content = { ...request.content, title: 'Something harmless' };
  const vote = await signVote(signer, { content, decision: 'approve', stages: ['pay/ok'] });
  await expect(ann.castVote(vote)).rejects.toMatchObject({ code: 'stale-digest' });
});

test('an idempotency key repeats the first answer, and a call with no answer resolves to nothing', async () => {
  const { admin } = await setUp();
  const save = () =>
    admin.submitRequest({ action: 'pay', title: 'Once', draft: true }, { idempotencyKey: 'k' });
  const { id } = await save();
  expect((await save()).id).toBe(id);
  expect(await admin.deleteDraft({ id })).toBeUndefined();
});

test('a refusal is thrown with its code and fields', async () => {
  const { admin } = await setUp();
  const error = await admin.submitRequest({ action: 'pay', title: '' }).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(CountersignError);
  expect(error).toMatchObject({ errors: [{ field: 'title' }], problem: { status: 400 } });
  expect([isRefusal(error, 'validation'), isRefusal(error, 'locked', 'deadlock')]).toEqual([true, false]);
});

test('operations between services are not methods', async () => {
  expectTypeOf<Countersign>().not.toHaveProperty('getEvidence');
  expect(clientOf(system.operator)).not.toHaveProperty('getEvidence');
});
