import type { Command } from 'commander';
import { addAuditVerify } from './verify.ts';
import { addAuditWitness } from './witness.ts';

export function addAuditCommands(program: Command): void {
  const audit = program.command('audit').description('Check the audit log.');
  addAuditVerify(audit);
  addAuditWitness(audit);
}
