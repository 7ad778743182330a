import { IssueIntegration } from './issue-integration.ts';
import { ListIntegrations } from './list-integrations.ts';
import { NatsIssuer } from './nats-issuer.ts';
import { NatsKeeper } from './nats-keeper.ts';
import { OnSuspension } from './on-suspension.ts';
import { RevokeIntegration } from './revoke-integration.ts';

export const integrationControllers = [IssueIntegration, ListIntegrations, RevokeIntegration, OnSuspension];
export const integrationProviders = [NatsIssuer, NatsKeeper];
