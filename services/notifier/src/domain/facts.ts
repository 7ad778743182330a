import { type RequestView, resourceName, type StageView } from '@countersign/contracts';
import type { Labelled } from './message.ts';
import { oneLine, readableTime, severalLines } from './text.ts';

export type NameOf = (person: string) => string;

type Maybe = [label: string, text: string | null | undefined];

const mostNamed = 10;
const verdicts = { approve: 'approved', reject: 'rejected', abstain: 'abstained' };

/** The lines that say what a request is and how it stands. */
export function factsOf(request: RequestView, stages: StageView[], nameOf: NameOf): Labelled[] {
  const { content, sponsor, risk, priority } = request;
  const votes = request.votes.filter(({ revision }) => revision === request.revision);
  const facts: Maybe[] = [
    ['Title', content.title],
    ['Action', content.action],
    ['From', nameOf(content.requester) + (sponsor ? `, an agent of ${nameOf(sponsor)}` : '')],
    ['Resources', some(content.resources.map(resourceName))],
    ['Risk', risk && `${risk.score} of 100, ${priority} priority`],
    ['State', request.state],
    ...stages.flatMap((stage): Maybe[] => [
      ['Stage', `${stage.id}: ${stage.summary}`],
      ['Still needed', some(stage.waitingOn.map(nameOf))],
      ['Deadline', stage.state === 'open' && stage.deadline ? readableTime(stage.deadline) : null],
    ]),
    ['Votes', some(votes.map(({ voter, decision }) => `${nameOf(voter)} ${verdicts[decision]}`))],
    ['Digest', request.digest],
  ];
  return present(facts, oneLine);
}

/** What an approver would be agreeing to. */
export function proposalOf({ content }: RequestView): Labelled[] {
  const { description, reasoning, impact, payload, preview } = content;
  const passages: Maybe[] = [
    ['Description', description],
    ['Reasoning', reasoning],
    ['Impact', typeof impact === 'string' ? impact : asJson(impact)],
    ['Payload', asJson(payload)],
    ['Preview', preview],
  ];
  return present(passages, severalLines);
}

/** Why it was turned down, where someone said so. */
export function reasonOf({ decision, votes, revision }: RequestView): Labelled[] {
  const rejection = votes.findLast((vote) => vote.decision === 'reject' && vote.revision === revision);
  return present([['Reason', decision?.reason ?? rejection?.reason]], severalLines);
}

export function present(items: Maybe[], clean: (text: string) => string): Labelled[] {
  return items.map(([label, text]): Labelled => [label, clean(text ?? '')]).filter(([, text]) => text !== '');
}

function some(names: string[]): string {
  const more = names.length - mostNamed;
  return names.slice(0, mostNamed).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function asJson(value: object | null): string | null {
  return value && Object.keys(value).length > 0 ? JSON.stringify(value, null, 2) : null;
}
