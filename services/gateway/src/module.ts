import { Module } from '@nestjs/common';
import { Authenticator } from './credentials/authenticator.ts';
import { CreateTenant } from './credentials/create-tenant.ts';
import { IssueToken } from './credentials/issue-token.ts';
import { ListTokens } from './credentials/list-tokens.ts';
import { RevokeToken } from './credentials/revoke-token.ts';
import { GatherDeadLetters } from './gather-dead-letters.ts';
import { ApiRoutes } from './http/api-routes.ts';
import { HttpServer } from './http/http-server.ts';
import { RateLimiter } from './rate-limiter.ts';

@Module({
  controllers: [CreateTenant, IssueToken, ListTokens, RevokeToken, GatherDeadLetters],
  providers: [Authenticator, RateLimiter, ApiRoutes, HttpServer],
})
export class GatewayModule {}
