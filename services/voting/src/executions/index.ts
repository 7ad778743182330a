import type { Type } from '@nestjs/common';
import { CompleteExecution } from './complete-execution.ts';
import { CorrectExecution } from './correct-execution.ts';
import { ExecutionFinder } from './execution-finder.ts';
import { GetExecution } from './get-execution.ts';
import { HeartbeatExecution } from './heartbeat-execution.ts';
import { ListRequestResources } from './list-request-resources.ts';
import { OnLeaseChanged } from './on-lease-changed.ts';
import { PullExecution } from './pull-execution.ts';
import { StartExecution } from './start-execution.ts';
import { Starter } from './starter.ts';
import { Stash } from './stash.ts';
import { UnusedLeases } from './unused-leases.ts';

export const executionControllers: Type[] = [
  StartExecution,
  PullExecution,
  HeartbeatExecution,
  Stash,
  CompleteExecution,
  CorrectExecution,
  GetExecution,
  ListRequestResources,
  OnLeaseChanged,
];

export const executionProviders: Type[] = [Starter, UnusedLeases, ExecutionFinder];
