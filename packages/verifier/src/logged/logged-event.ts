import { Id, type Leaf, readRequestEvent, type RequestEvent, Timestamp } from '@countersign/contracts';
import { insist, insistOnShape, readBase64, readDocument } from '@countersign/proofs';
import { z } from 'zod';

const Envelope = z.object({
  type: z.string(),
  tenantid: Id,
  subject: Id,
  time: Timestamp,
  data: z.object({ sequence: z.int(), revision: z.int() }),
});

/** One of a request's events, as a leaf holds it. */
export type LoggedEvent = RequestEvent & {
  tenant: string;
  request: string;
  sequence: number;
  revision: number;
  at: string;
};

export function readLoggedEvent({ index, data }: Leaf): LoggedEvent {
  const what = `Leaf ${index}`;
  const envelope: unknown = readDocument(readBase64(data, what), what);
  insistOnShape(Envelope, envelope, what);
  const event = readRequestEvent(envelope.type, envelope.data);
  // Passing over it would be a guess that it has no bearing on the decision.
  insist(event, `${what} holds ${envelope.type}, which this verifier cannot read as an event of a request.`);
  const { sequence, revision } = envelope.data;
  return {
    ...event,
    tenant: envelope.tenantid,
    request: envelope.subject,
    sequence,
    revision,
    at: envelope.time,
  };
}
