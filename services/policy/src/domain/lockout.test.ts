import { type DefinitionKind, Refusal } from '@countersign/contracts';
import { Catalogue, type Definition, readDefinition, SourceDocument } from '@countersign/planner';
import { expect, test } from 'vitest';
import { newPrincipal } from './edit.ts';
import { type Constitution, type Member, refuseLockout } from './lockout.ts';

function define(document: object, kind: DefinitionKind = 'policy', known: Definition[] = []): Definition {
  const definition = readDefinition(new SourceDocument(JSON.stringify(document)), {
    kind,
    catalogue: new Catalogue(known),
  });
  if (definition instanceof Refusal) throw new Error(definition.detail);
  return definition;
}

const member = (name: string, role: string, keys: Member['keys'] = []): Member => ({
  ...newPrincipal(name, name, { roles: [role] }),
  keys,
});
const [eve, ann] = [member('eve', 'admin'), member('ann', 'security')];
const governing = (match: object = {}, stage: object = {}, fields: object = {}) => ({
  name: 'g',
  match: { action: 'countersign.*', ...match },
  stages: [{ name: 's', approvers: { roles: ['security'] }, ...stage }],
  ...fields,
});
const under = (definitions: Definition[], members = [eve, ann]): Constitution => ({
  catalogue: new Catalogue(definitions),
  members,
  now: new Date(0),
});
const activating = (document: object, members?: Member[]) =>
  refuseLockout(under([], members), under([define(document)], members))?.detail;

test.each([
  ['too few approvers', governing({}, { quorum: 2 }), 'countersign.policy.activate'],
  [
    'the only admin as its approver',
    governing({}, { approvers: { users: ['eve'] } }),
    'countersign.policy.activate',
  ],
  ['a denial of its own repair', governing({}, {}, { effect: 'deny' }), 'A policy denies it'],
  ['a condition that cannot be evaluated', governing({ when: 'payload.amount > 1' }), 'cannot be evaluated'],
  ['a match that leaves itself out', governing({ resource: 'policy/payments' }), 'No active policy matches'],
  ['signatures that nobody has a key for', governing({}, { signature: 'required' }), 'enrolled a key'],
  [
    'too few approvers of tokens',
    governing({ action: 'countersign.token.issue' }, { quorum: 2 }),
    'countersign.token.issue',
  ],
])('a governance policy with %s is a lockout', (_, document, cause) => {
  expect(activating(document)).toContain(cause);
});

test.each([
  ['enough approvers', governing()],
  ['a later tier that can pass', governing({}, { quorum: 2, escalate: [{ approvers: { users: ['ann'] } }] })],
  [
    'a condition on what it will be given',
    governing({ action: 'countersign.principal.change', when: "'admin' in payload.rolesGranted" }),
  ],
  ['a denial that can be lifted', governing({ action: 'countersign.token.issue' }, {}, { effect: 'deny' })],
  [
    'signatures whose keys need no approval',
    governing({ action: 'countersign.policy.*' }, { signature: 'required' }),
  ],
  [
    "an admin who approves others' keys",
    governing({ action: 'countersign.key.enrol' }, { approvers: { users: ['eve'] } }),
  ],
])('a governance policy with %s is not', (_, document) => {
  expect(activating(document)).toBeUndefined();
});

test('a key counts only if the stage takes its algorithm', () => {
  const members = [eve, member('ann', 'security', [{ id: 'k', algorithm: 'passkey', publicKey: '' }])];
  expect(activating(governing({}, { signature: ['passkey'] }), members)).toBeUndefined();
  expect(activating(governing({}, { signature: ['ML-DSA-65'] }), members)).toContain('enrolled a key');
});

test('a rule set can lock a tenant out through the policy that uses it', () => {
  const rules = (senior: string) => define({ name: 'staff', rules: { senior } }, 'rule-set');
  const policy = define(
    governing({}, { approvers: { roles: ['security'], where: 'rules.staff.senior' } }),
    'policy',
    [rules('true')],
  );
  expect(refuseLockout(under([policy, rules('true')]), under([policy, rules('false')]))).toMatchObject({
    code: 'unsatisfiable',
  });
});

test('an action that is stuck already holds up only a rewrite of its own policy', () => {
  const stuck = under([define(governing({ action: 'countersign.token.issue' }))], [eve]);
  expect(refuseLockout(stuck, stuck)).toBeUndefined();
  expect(refuseLockout(stuck, stuck, () => true)).toMatchObject({ code: 'unsatisfiable' });
});
