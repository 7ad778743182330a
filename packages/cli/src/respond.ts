import { VerificationError } from '@countersign/proofs';
import { CountersignError } from '@countersign/sdk';
import { jsonLines, print } from './terminal.ts';

/** The command was not given what it needs. */
export class UsageError extends Error {}

export interface OutputOptions {
  json?: boolean;
}

/** What a command has to say: `value` to a program, `lines` to a person. */
export interface Reply {
  value: unknown;
  lines: string[];
  /** The answer is a "no", so the command exits 1. */
  failed?: boolean;
}

const exitCodes = { failed: 1, wrongUsage: 2 };

/** Runs a command's work, prints its reply or why there is none, and sets the exit code. */
export async function respond({ json }: OutputOptions, work: () => Promise<Reply>): Promise<void> {
  try {
    const { value, lines, failed } = await work();
    print(process.stdout, json ? jsonLines(value) : lines);
    if (failed) process.exitCode = exitCodes.failed;
  } catch (error) {
    const failure = failureOf(error);
    const label = failure.code === 'not-verified' ? 'Not verified' : 'countersign';
    if (json) print(process.stdout, jsonLines({ error: failure }));
    else print(process.stderr, [`${label}: ${failure.message}`]);
    process.exitCode = failure.code === 'usage' ? exitCodes.wrongUsage : exitCodes.failed;
  }
}

function failureOf(error: unknown): { code: string; message: string } {
  if (error instanceof UsageError) return { code: 'usage', message: error.message };
  if (error instanceof VerificationError) return { code: 'not-verified', message: error.message };
  if (error instanceof CountersignError) return { code: error.code, message: error.message };
  throw error;
}
