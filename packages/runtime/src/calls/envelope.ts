import type { Caller, RefusalCode, RefusalFacts } from '@countersign/contracts';

export interface CallEnvelope {
  tenantId: string;
  caller: Caller;
  trace: string;
  /** The deadline as a length, since two machines' clocks may disagree. */
  timeoutMs: number;
  idempotencyKey?: string;
  input: unknown;
}

export type ReplyEnvelope =
  | { output: unknown }
  | { refusal: { code: RefusalCode; detail: string; facts: RefusalFacts } }
  | { fault: 'unavailable' | 'internal'; message: string };

/** How long a call may take, beyond any `wait` that it asks for. */
export const callTimeoutMs = 15_000;
