import { randomUUID } from 'node:crypto';
import { voting } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { openOffice, submit } from '../../test/office.ts';

const system = useSystem();

test('it leaves out what the caller may not see, as it does what does not exist', async () => {
  const { tenant, asker, ann } = await openOffice(system);
  const [pending, draft] = [await submit(asker), await submit(asker, { draft: true })];
  const asAnn = { tenantId: tenant.id, caller: { id: ann.id, kind: 'human', roles: ['finance'] } } as const;
  const ids = [draft.id, randomUUID(), pending.id];
  expect(await system.call(voting.keepVisible, { ids }, asAnn)).toEqual({ ids: [pending.id] });
});
