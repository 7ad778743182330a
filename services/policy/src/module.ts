import { DefinitionKind } from '@countersign/contracts';
import { Module } from '@nestjs/common';
import { Catalogues } from './definitions/catalogues.ts';
import { controllerFor } from './definitions/controllers.ts';
import { FetchDefinitions } from './definitions/fetch-definitions.ts';
import { PutDefinition } from './definitions/put-definition.ts';
import { ReadVersions } from './definitions/read-versions.ts';
import { SwitchVersion } from './definitions/switch-version.ts';
import { CreateDelegation } from './delegations/create-delegation.ts';
import { ListDelegations } from './delegations/list-delegations.ts';
import { RevokeDelegation } from './delegations/revoke-delegation.ts';
import { CreatePrincipal } from './directory/create-principal.ts';
import { DirectoryChanges } from './directory/directory-changes.ts';
import { EnrolKey } from './directory/enrol-key.ts';
import { FoundTenant } from './directory/found-tenant.ts';
import { ListKeys } from './directory/list-keys.ts';
import { ReadPrincipals } from './directory/read-principals.ts';
import { SyncDirectory } from './directory/sync-directory.ts';
import { TenantSettings } from './directory/tenant-settings.ts';
import { UpdatePrincipal } from './directory/update-principal.ts';
import { Drafts } from './planning/drafts.ts';
import { FailureRates } from './planning/failure-rates.ts';
import { OnOutcome } from './planning/on-outcome.ts';
import { PlanRequest } from './planning/plan-request.ts';
import { Replay } from './planning/replay.ts';
import { Simulate } from './planning/simulate.ts';

@Module({
  controllers: [
    FoundTenant,
    TenantSettings,
    CreatePrincipal,
    UpdatePrincipal,
    ReadPrincipals,
    EnrolKey,
    ListKeys,
    SyncDirectory,
    CreateDelegation,
    ListDelegations,
    RevokeDelegation,
    ...DefinitionKind.options.map(controllerFor),
    FetchDefinitions,
    PlanRequest,
    Simulate,
    Replay,
    OnOutcome,
  ],
  providers: [DirectoryChanges, Catalogues, PutDefinition, SwitchVersion, ReadVersions, Drafts, FailureRates],
})
export class PolicyModule {}
