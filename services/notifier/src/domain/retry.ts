import type { DeliveryState } from '@countersign/contracts';
import { Failure, type Outcome, Skipped } from './outcome.ts';

export const patienceMs = 3 * 24 * 3_600_000;
const firstDelayMs = 2000;
const longestDelayMs = 15 * 60_000;
const firstRestMs = 1000;
const longestRestMs = 30_000;

export interface Progress {
  state: DeliveryState;
  attempts: number;
  messageId: string | null;
  lastError: string | null;
  dueAt: Date | null;
}

interface Tried {
  /** With the one that has just ended. */
  attempts: number;
  giveUpAt: Date | null;
}

/** Between half of the ceiling and all of it. `chance` is from 0 to 1. */
export function retryDelayMs(attempts: number, chance: number): number {
  const ceilingMs = Math.min(firstDelayMs * 2 ** (attempts - 1), longestDelayMs);
  return Math.round((ceilingMs * (1 + chance)) / 2);
}

/** Where an outcome leaves its delivery. Only what reached the provider counts as an attempt. */
export function progressOf(
  { attempts, giveUpAt }: Tried,
  outcome: Outcome,
  now: Date,
  chance: number,
): Progress {
  const ended = { attempts, messageId: null, lastError: null, dueAt: null };
  if (outcome instanceof Skipped) {
    return { ...ended, state: 'skipped', attempts: attempts - 1, lastError: outcome.why };
  }
  if (!(outcome instanceof Failure)) return { ...ended, state: 'sent', messageId: outcome.messageId };

  const { kind, reason: lastError, retryAfterMs = 0 } = outcome;
  if (kind === 'permanent' || !giveUpAt) return { ...ended, state: 'failed', lastError };
  if (kind === 'ours') return { ...ended, state: 'pending', attempts: attempts - 1, lastError, dueAt: now };
  if (giveUpAt <= now) return { ...ended, state: 'failed', lastError };
  const dueAt = new Date(now.getTime() + Math.max(retryDelayMs(attempts, chance), retryAfterMs));
  return { ...ended, state: 'pending', lastError, dueAt };
}

export interface Health {
  /** How many rounds in a row have found the endpoint down. */
  failures: number;
  restMs: number;
}

/** An endpoint that is down, or asks for a pause, is left alone for a while with all that waits for it. */
export function healthAfter(failures: number, outcomes: Outcome[]): Health {
  const tried = outcomes.filter((outcome) => !(outcome instanceof Skipped));
  if (tried.length === 0) return { failures, restMs: 0 };

  const failed = tried.filter((outcome) => outcome instanceof Failure);
  const askedMs = Math.max(0, ...failed.map(({ retryAfterMs = 0 }) => retryAfterMs));
  if (failed.some(({ kind }) => kind === 'ours')) return { failures, restMs: Math.max(firstRestMs, askedMs) };
  const down = failed.filter(({ kind }) => kind === 'down').length === tried.length;
  if (!down) return { failures: 0, restMs: askedMs };
  return { failures: failures + 1, restMs: askedMs || Math.min(firstRestMs * 2 ** failures, longestRestMs) };
}
