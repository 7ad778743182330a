import { type JsonObject, type Refusal, refuse } from '@countersign/contracts';

/** What a governed call would do, as its approvers see it. It becomes a request's content, so it holds no secret. */
export interface ProposedChange {
  title: string;
  payload: JsonObject;
  preview?: string;
  /** What it changes. Two approved changes to one resource take turns. */
  resource: { type: string; id: string };
  /** The version that it replaces, in any form that differs once that has changed. */
  replaces: string;
  /** The principal who collects the call's secret. By default, its caller. */
  recipient?: string;
}

/** A governed handler asks this under its lock: an approval holds only for the version that it was given for. */
export function whyStale(
  { approved }: { approved?: { replaces: string } },
  currentVersion: string,
): Refusal<'conflict'> | undefined {
  if (!approved || approved.replaces === currentVersion) return undefined;
  return refuse('conflict', 'What this change was approved to replace has itself changed since.');
}
