import { type Answer, foldCase, policy, type Principal, type Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { changedFields, type Edit, edited, newPrincipal } from '../domain/edit.ts';
import { refuseEdit } from './edit-checks.ts';
import { noSuchPrincipal } from './refusals.ts';
import { type Changing, Rosters } from './rosters.ts';

/** What an identity provider says at a login. Governance approved the mapping, so it is not asked again here. */
@Controller()
export class FollowProvider {
  constructor(private readonly rosters: Rosters) {}

  @Answers(policy.admitPrincipal)
  admit(call: Call<typeof policy.admitPrincipal>): Promise<Answer<typeof policy.admitPrincipal>> {
    const { input } = call;
    return this.rosters.change(call, async (changing) => {
      const known = await changing.roster.byId(input.id);
      return known ?? save(changing, { before: undefined, after: newPrincipal(input.id, input.name, input) });
    });
  }

  @Answers(policy.applyClaims)
  apply(call: Call<typeof policy.applyClaims>): Promise<Answer<typeof policy.applyClaims>> {
    const { id, grant, withdraw, attributes: claimed } = call.input;
    const withdrawn = new Set(withdraw.map(foldCase)).difference(new Set(grant.map(foldCase)));
    return this.rosters.change(call, async (changing) => {
      const before = await changing.roster.byId(id);
      if (!before) return noSuchPrincipal();
      const roles = [...before.roles.filter((role) => !withdrawn.has(role)), ...grant];
      const kept = Object.entries({ ...before.attributes, ...claimed }).filter(
        ([key]) => claimed[key] !== null,
      );
      const edit = { before, after: edited(before, { roles, attributes: Object.fromEntries(kept) }) };
      return changedFields(edit).length === 0 ? before : save(changing, edit);
    });
  }
}

async function save(changing: Changing, edit: Edit): Promise<Principal | Refusal<'conflict'>> {
  const conflict = await refuseEdit(changing, edit);
  if (conflict) return conflict;
  await changing.roster.save([edit], changing.version);
  return edit.after;
}
