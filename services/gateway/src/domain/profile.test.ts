import { OidcSettings } from '@countersign/contracts';
import { expect, test } from 'vitest';
import { profileOf } from './profile.ts';

const roles = { payers: ['Finance'], signers: ['finance', 'legal'], ops: ['executor'] };
const read = (claims, settings) =>
  profileOf({ iat: 1, ...claims }, OidcSettings.parse({ issuer: 'https://idp.test', roles, ...settings }));

test("Keycloak's roles come from the realm and from our own client, and no other", () => {
  const claims = {
    sub: 's',
    realm_access: { roles: ['payers'] },
    resource_access: { 'counter.sign': { roles: ['signers'] }, wiki: { roles: ['ops'] } },
  };
  const { grant, withdraw } = read(claims, { preset: 'keycloak', clientId: 'counter.sign' });
  expect([grant, withdraw]).toEqual([['finance', 'legal'], ['executor']]);
});

test('Entra names a person by `oid`, and only `xms_edov` vouches for an address', () => {
  const claims = { sub: 'per-app', oid: 'object', uti: 'id', email: 'a@example.com', email_verified: true };
  const { subject, tokenId, verifiedEmail } = read(claims, { preset: 'entra' });
  expect([subject, tokenId, verifiedEmail]).toEqual(['object', 'id', undefined]);
  expect(read({ ...claims, xms_edov: true }, { preset: 'entra' }).verifiedEmail).toBe('a@example.com');
});

test("Okta's access token and ID token name one subject", () => {
  const tokens = [{ sub: 'a@example.com', uid: '00u1' }, { sub: '00u1' }];
  expect(tokens.map((claims) => read(claims, { preset: 'okta' }).subject)).toEqual(['00u1', '00u1']);
});

test.for([{ _claim_names: { groups: 'src1' } }, { hasgroups: true }])(
  'groups withheld as %j are refused only where the tenant relies on them',
  (overage) => {
    expect(read({ sub: 's', ...overage }).code).toBe('unauthenticated');
    expect(read({ sub: 's', ...overage, roles: ['ops'] }, { claims: { roles: ['roles'] } }).grant).toEqual([
      'executor',
    ]);
    expect(read({ sub: 's', ...overage }, { roles: {} }).subject).toBe('s');
  },
);

test("a claim's name may hold dots, and a value never reaches an object's own members", () => {
  const claims = { sub: 's', 'https://example.com/roles': 'ops', groups: ['constructor', '__proto__'] };
  expect(read(claims).grant).toEqual([]);
  expect(read(claims, { claims: { roles: ['https://example.com/roles'] } }).grant).toEqual(['executor']);
  expect(read(claims, { attributes: { odd: 'constructor.name' } }).attributes).toEqual({ odd: null });
});

test.for([
  [{ sub: 'app', client_id: 'app' }, true],
  [{ sub: 'app', cid: 'app' }, true],
  [{ sub: 's', idtyp: 'app' }, true],
  [{ sub: 's', preferred_username: 'service-account-deploy' }, true],
  [{ sub: 's', azp: 'app', preferred_username: 'ann' }, false],
  [{ uid: 'u' }, false],
])('%j is of a program: %s', ([claims, isMachine]) => {
  expect(read(claims, { preset: 'okta' }).isMachine).toBe(isMachine);
});
