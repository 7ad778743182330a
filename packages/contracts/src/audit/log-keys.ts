import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Nothing } from '../core/values.ts';

const Rotation = z.object({
  logKey: z.string().describe('The new C2SP verifier key.'),
  retiredKey: z.string(),
  size: z.int().describe('The retired key signed no tree larger than this.'),
});

export const logKeyEvents = defineEvents('log-key', {
  rotated: { summary: "The key that signs the tenant's checkpoints was replaced.", data: Rotation },
});

export const auditLogKeys = defineOperations('audit', {
  rotateLogKey: {
    summary: 'Replace the key that signs checkpoints, and destroy the old one. Its receipts still verify.',
    access: 'admin',
    http: { method: 'POST', path: '/admin/log-key/rotate' },
    input: Nothing,
    output: Rotation,
  },
});
