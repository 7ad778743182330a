import type { EnrolledKey } from '@countersign/contracts';
import { softwarePasskey } from '@countersign/proofs/testing';
import { Sealer, Settings } from '@countersign/runtime';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { optionsFor, type Quirks, register } from '../../test/authenticator.ts';

const system = useSystem();
const origin = (): string => system.replica('policy').get(Settings).publicUrl;

test.each(['ES256', 'Ed25519', 'RS256'] as const)('a browser enrols an %s passkey', async (algorithm) => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  const passkey = softwarePasskey(origin(), algorithm);
  const { publicKey, credentialId } = passkey;
  const credential = {
    ...register(passkey, origin(), await optionsFor(ann)),
    authenticatorAttachment: 'platform',
  };

  expect(await ann.ok<EnrolledKey>('POST', '/me/passkeys', { credential, label: 'Phone' })).toMatchObject({
    algorithm: 'passkey',
    publicKey,
    passkey: { credentialId, algorithm },
    label: 'Phone',
  });
  expect((await optionsFor(ann)).excludeCredentials).toEqual([{ id: credentialId, type: 'public-key' }]);
  await bob.refused('conflict', 'POST', '/me/keys', { algorithm: 'passkey', publicKey });
});

test('a registration is refused unless it answers this person, here, in time and verified', async () => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  const options = await optionsFor(ann);
  const expiringAt = (time: number): string =>
    system
      .replica('policy')
      .get(Sealer)
      .seal(Buffer.from(String(time)), `passkey challenge ${tenant.id} ${ann.id}`)
      .toString('base64url');
  const body = (quirks: Quirks) => ({
    credential: register(softwarePasskey(origin()), origin(), options, quirks),
  });

  const cases: [Quirks, string][] = [
    [{ origin: 'https://elsewhere.example' }, 'origin'],
    [{ rpId: 'elsewhere.example' }, 'RP ID'],
    [{ flags: 0x41 }, 'verif'],
    [{ challenge: (await optionsFor(bob)).challenge }, "someone else's"],
    [{ challenge: expiringAt(Date.now() - 1) }, 'expired'],
    [{ format: 'android-key' }, 'attestation "none"'],
  ];
  for (const [quirks, cause] of cases) {
    expect((await ann.refused('validation', 'POST', '/me/passkeys', body(quirks))).detail).toContain(cause);
  }
  const { credential } = body({});
  await ann.refused('validation', 'POST', '/me/passkeys', {
    credential: { ...credential, response: { ...credential.response, attestationObject: 'AAAA' } },
  });
  expect(await ann.ok('GET', '/me/keys')).toMatchObject({ items: [] });
  await ann.ok('POST', '/me/passkeys', body({ challenge: expiringAt(Date.now() + 600_000) }));
});
