import { z } from 'zod';
import { Base64, Id, Timestamp } from '../core/values.ts';

/** The attributes that every event has. Each kind of event narrows `type` and `data`. */
export const Envelope = z.object({
  specversion: z.literal('1.0'),
  id: Id.describe('The same each time the event is delivered.'),
  source: z.string().regex(/^\/countersign\/[a-z-]+$/),
  type: z.string(),
  subject: z.string().min(1).describe("The entity's id."),
  time: Timestamp,
  datacontenttype: z.literal('application/json'),
  tenantid: Id,
  actorid: Id.optional().describe('The principal who caused it. Absent when the system did.'),
  origin: Base64.optional().describe('Where the actor called from, sealed with their key.'),
  requestid: Id.optional().describe('The request that it concerns, if any.'),
  traceparent: z.string().optional(),
});
