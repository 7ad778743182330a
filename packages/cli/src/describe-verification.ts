import type { Verification } from '@countersign/proofs';

type Row = readonly [label: string, text: string];

const causes: Record<Verification['decision']['cause'], string> = {
  votes: 'by its votes',
  policy: 'by policy, with no review',
  override: 'by an override, without its quorum',
  timeout: 'when its time ran out',
  admin: 'by an admin',
  requester: 'by its requester',
  cascade: 'along with its parent',
  unused: 'unused',
  retry: 'again after a lapse',
};

/** What a good receipt says, for a person. The state comes first: a rejection verifies too. */
export function describeVerification(verification: Verification): string[] {
  const { state, digest, content, votes, decision, outcome, tally, log } = verification;
  const rows: Row[] = [
    ['Request', content.request],
    ['Action', content.action],
    ['Title', content.title],
    ['Requester', content.requester],
    ['Digest', digest],
    ...content.policies.map(({ name, version }): Row => ['Policy', `${name}, version ${version}`]),
    ...tally.children.flatMap(({ children }) =>
      children.map(({ id, state: standing, summary }): Row => ['Stage', `${id}: ${standing}. ${summary}`]),
    ),
    ...votes.map((vote): Row => ['Vote', describeVote(vote)]),
    ['Decision', `${decision.state} ${causes[decision.cause]}, at ${decision.at}`],
    ...describeOverride(decision),
    ['Outcome', outcome ? describeOutcome(outcome) : 'none recorded'],
    ['Log', `${log.events} events of this request, among the ${log.size} leaves of ${log.origin}`],
  ];
  return [
    `Verified. The request's state is: ${state}.`,
    '',
    ...rows.map(([label, text]) => `  ${label.padEnd(11)}${text}`),
    '',
    'Assurance: logged. The holder of the trusted log key recorded all this, and the votes, counted again,',
    "bear the decision out. Who the approvers were, and whose keys are whose, rests on the server's word.",
  ];
}

function describeVote({
  voter,
  onBehalfOf,
  decision,
  signature,
  counted,
}: Verification['votes'][number]): string {
  const signed = signature.attested ? 'attested by the server' : `signed with ${signature.algorithm}`;
  return `${decision} by ${voter}${onBehalfOf ? ` for ${onBehalfOf}` : ''}, ${signed}${counted ? '' : ', not counted'}`;
}

function describeOverride({ override }: Verification['decision']): Row[] {
  return override
    ? [['Override', `by ${override.admins.join(' and ')}, ticket ${override.ticket ?? 'none'}`]]
    : [];
}

function describeOutcome(ended: NonNullable<Verification['outcome']>): string {
  return [
    ended.outcome,
    ...(ended.rolledBack ? ['rolled back'] : []),
    ...(ended.correctedTo ? [`corrected to ${ended.correctedTo} by an admin`] : []),
    `attempt ${ended.attempt} by ${ended.executor}`,
    `at ${ended.at}`,
  ].join(', ');
}
