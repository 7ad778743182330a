import { type Answer, policy, Refusal } from '@countersign/contracts';
import { type People, simulate } from '@countersign/planner';
import { Answers, type Call, Directory } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Catalogues } from '../definitions/catalogues.ts';
import { peopleOf } from '../directory/people.ts';
import { nobodyAt } from '../directory/refusals.ts';
import { Drafts } from './drafts.ts';
import { FailureRates } from './failure-rates.ts';

@Controller()
export class Simulate {
  constructor(
    private readonly directory: Directory,
    private readonly catalogues: Catalogues,
    private readonly drafts: Drafts,
    private readonly failureRates: FailureRates,
  ) {}

  @Answers(policy.simulate)
  async handle(call: Call<typeof policy.simulate>): Promise<Answer<typeof policy.simulate>> {
    const { request, requester: nameOrId = call.caller.id, drafts, now, backlog } = call.input;
    const people = peopleOf(await this.directory.of(call));
    const requester = people.find(nameOrId);
    if (!requester) return nobodyAt('requester');
    const groups = resolveGroups(call.input.groups, people);
    if (groups instanceof Refusal) return groups;
    const subject = { ...request, groups };
    const catalogue = await this.drafts.layOver(await this.catalogues.of(call), drafts, call);
    if (catalogue instanceof Refusal) return catalogue;

    const failureRate = await this.failureRates.of(call, subject.action);
    return simulate({
      catalogue,
      people,
      requester,
      subject,
      now: new Date(now ?? Date.now()),
      backlog,
      failureRate,
    });
  }
}

function resolveGroups(
  named: Record<string, string[]>,
  people: People,
): Record<string, string[]> | Refusal<'validation'> {
  const groups = new Map<string, string[]>();
  for (const [group, members] of Object.entries(named)) {
    const ids = members.flatMap((member) => people.find(member)?.id ?? []);
    const unknown = members.findIndex((member) => !people.find(member));
    if (unknown >= 0) return nobodyAt(`groups.${group}[${unknown}]`);
    groups.set(group, ids);
  }
  return Object.fromEntries(groups);
}
