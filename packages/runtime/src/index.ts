export { Application } from './applications/application.ts';
export type { ApplicationHooks, Run, Submission } from './applications/hooks.ts';
export { Jobs } from './background/jobs.ts';
export { type Sweep, Sweeps } from './background/sweeps.ts';
export { natsAddress } from './bus/bus.ts';
export { Notices } from './bus/notices.ts';
export { integrationSubjects, natsPermissions, type NatsPermissions, streamName } from './bus/subjects.ts';
export { bytesPerPlace, Capacity, laneOf, type Place } from './calls/capacity.ts';
export { EncodedOutput, waitOf } from './calls/envelope.ts';
export { type CallOptions, Services } from './calls/services.ts';
export {
  type Batch,
  type Call,
  type Context,
  internalContext,
  isTrace,
  newTrace,
  traceIdOf,
} from './context.ts';
export { byteOrderMark, csvRow } from './csv.ts';
export { Directory, TenantDirectory } from './directory/directory.ts';
export { FreshCache } from './directory/fresh-cache.ts';
export { Egress, EgressRefused } from './egress.ts';
export { IntegrationConsumers } from './events/integration-consumers.ts';
export { Watcher } from './events/watcher.ts';
export { describeFault, isOutage, isUniqueViolation, sqlState, Unavailable } from './faults.ts';
export { type ProposedChange, whyStale } from './governance/change.ts';
export { isId, newId } from './ids.ts';
export { lastBackupCheck, recordBackupCheck } from './metrics/backup-check.ts';
export { callSeconds, delaySeconds, mostRowsCounted } from './metrics/buckets.ts';
export { type Counter, type Histogram, Metrics } from './metrics/metrics.ts';
export { redisClient, RedisConnection } from './redis.ts';
export { rewrapSecrets, sealedColumns } from './secrets/rewrap.ts';
export { labelBytes, labelOf, Sealer } from './secrets/sealer.ts';
export { TenantKeys } from './secrets/tenant-keys.ts';
export { Answers, Consumes, Proposes } from './service/decorators.ts';
export { defineService, type ServiceDefinition } from './service/define-service.ts';
export { Health } from './service/health.ts';
export { Log } from './service/log.ts';
export { BadSettings, type Environment, masterKeysOf, Settings, Variables } from './service/settings.ts';
export { type RunningService, startService } from './service/start-service.ts';
export { byKey, Database, type WorkOptions } from './storage/database.ts';
export { type Entry, GroupCommit } from './storage/group-commit.ts';
export { GroupRead } from './storage/group-read.ts';
export { followIndexes, readCursor, toPage } from './storage/paging.ts';
export { partition } from './storage/partitions.ts';
export { connectAsOwner } from './storage/pool.ts';
export { databaseUrlFor, prepareDatabase, roleName } from './storage/prepare-database.ts';
export { removeExpired } from './storage/retention.ts';
export { bytes, instant, runtimeTables, schemaName, serviceSchema, tenantId } from './storage/tables.ts';
export { ForgetErasedAnswers } from './storage/forget-erased-answers.ts';
export { forgetAnswersAbout } from './storage/stored-answers.ts';
export type { Recorder, Transaction } from './storage/transaction.ts';
export { Tracing } from './tracing/tracing.ts';
export { TracingVariables } from './tracing/tracing-settings.ts';
