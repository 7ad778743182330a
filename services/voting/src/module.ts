import { Module } from '@nestjs/common';
import { OnDirectoryChanged } from './consumers/on-directory-changed.ts';
import { OnTimerFired } from './consumers/on-timer-fired.ts';
import { executionControllers, executionProviders } from './executions/index.ts';
import { DescribeRequests } from './internal/describe-requests.ts';
import { GetEvidence } from './internal/get-evidence.ts';
import { ListPastRequests } from './internal/list-past-requests.ts';
import { readingControllers } from './reading/index.ts';
import { CancelRequest } from './requests/cancel-request.ts';
import { Drafts } from './requests/drafts.ts';
import { EditRequest } from './requests/edit-request.ts';
import { GetRequest } from './requests/get-request.ts';
import { Revisions } from './requests/revisions.ts';
import { SubmitRequest } from './requests/submit-request.ts';
import { ClaimStage } from './review/claim-stage.ts';
import { Discuss } from './review/discuss.ts';
import { Intervene } from './review/intervene.ts';
import { Backlog } from './store/backlog.ts';
import { RequestStore } from './store/request-store.ts';
import { CastVote } from './votes/cast-vote.ts';
import { CastVotes } from './votes/cast-votes.ts';
import { ListApprovals } from './votes/list-approvals.ts';

const requests = [SubmitRequest, GetRequest, EditRequest, Drafts, CancelRequest];
const votes = [CastVote, CastVotes, ListApprovals];
const review = [Discuss, ClaimStage, Intervene];
const internal = [GetEvidence, DescribeRequests, ListPastRequests];
const consumers = [OnTimerFired, OnDirectoryChanged];

@Module({
  controllers: [
    ...requests,
    ...votes,
    ...review,
    ...internal,
    ...consumers,
    ...executionControllers,
    ...readingControllers,
  ],
  providers: [RequestStore, Backlog, Revisions, ...executionProviders],
})
export class VotingModule {}
