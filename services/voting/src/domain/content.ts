import type { Content, Plan, Proposal, ProposalChanges } from '@countersign/contracts';

/** What the server adds to a proposal. */
export type Provenance = Pick<
  Content,
  'tenant' | 'request' | 'revision' | 'salt' | 'requester' | 'chain' | 'groups'
>;

/** Everything that an approver agrees to. A draft has no plan, and so names no policies. */
export function contentOf(provenance: Provenance, proposal: Proposal, plan: Plan | null): Content {
  return {
    ...provenance,
    action: proposal.action,
    title: proposal.title,
    description: proposal.description ?? null,
    reasoning: proposal.reasoning ?? null,
    impact: proposal.impact ?? null,
    preview: proposal.preview ?? null,
    payload: proposal.payload ?? {},
    resources: proposal.resources ?? [],
    risk: proposal.risk ?? {},
    riskFactors: proposal.riskFactors ?? [],
    attachments: proposal.attachments ?? [],
    parent: proposal.parent ?? null,
    policies: (plan?.policies ?? []).map(({ name, version, checksum }) => ({ name, version, checksum })),
  };
}

/** The proposal behind some content, with fields replaced. Null clears a field. */
export function amended(content: Content, changes: ProposalChanges): Proposal {
  const field = <Name extends keyof ProposalChanges>(
    name: Name,
  ): NonNullable<(Content | ProposalChanges)[Name]> | undefined =>
    (changes[name] === undefined ? content[name] : changes[name]) ?? undefined;
  return {
    action: changes.action ?? content.action,
    title: changes.title ?? content.title,
    description: field('description'),
    reasoning: field('reasoning'),
    impact: field('impact'),
    preview: field('preview'),
    payload: field('payload'),
    resources: field('resources'),
    risk: field('risk'),
    riskFactors: field('riskFactors'),
    attachments: field('attachments'),
    parent: field('parent'),
  };
}
