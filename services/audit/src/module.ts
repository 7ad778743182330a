import { Module } from '@nestjs/common';
import { GetCheckpoint } from './log/get-checkpoint.ts';
import { GetTrustFile } from './log/get-trust-file.ts';
import { Growth } from './log/growth.ts';
import { ListLeaves } from './log/list-leaves.ts';
import { LogKeys } from './log/log-keys.ts';
import { OnEvent } from './log/on-event.ts';
import { ProveConsistency } from './log/prove-consistency.ts';
import { ProveInclusion } from './log/prove-inclusion.ts';
import { GetReceipt } from './receipts/get-receipt.ts';

@Module({
  controllers: [
    OnEvent,
    GetCheckpoint,
    GetTrustFile,
    ListLeaves,
    ProveInclusion,
    ProveConsistency,
    GetReceipt,
  ],
  providers: [Growth, LogKeys],
})
export class AuditModule {}
