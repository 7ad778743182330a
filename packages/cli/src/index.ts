import type { Command } from 'commander';
import { addAuditCommands } from './audit/index.ts';
import { addRebuildProjections } from './rebuild-projections.ts';
import { addTrust } from './trust.ts';
import { addVerify } from './verify.ts';

/** Adds the commands that people run against a system, or with none. Each sets its own exit code. */
export function addClientCommands(program: Command): void {
  addVerify(program);
  addTrust(program);
  addAuditCommands(program);
  addRebuildProjections(program);
}
