import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Behaviour, Received } from './loopback.ts';

const keys = { routing_key: z.string().length(32), dedup_key: z.string().max(255) };
const Trigger = z.strictObject({
  ...keys,
  event_action: z.literal('trigger'),
  payload: z.strictObject({
    summary: z.string().max(1024),
    source: z.string(),
    severity: z.enum(['critical', 'error', 'warning', 'info']),
    custom_details: z.record(z.string(), z.string()),
  }),
  links: z.array(z.strictObject({ href: z.url(), text: z.string() })),
});
const Event = z.union([Trigger, z.strictObject({ ...keys, event_action: z.literal('resolve') })]);

export class PagerDutyService {
  readonly routingKey = randomBytes(16).toString('hex');
  readonly alerts: (z.output<typeof Trigger> & { open: boolean })[] = [];
  /** What the next events meet, after they have taken effect. */
  readonly lostAnswers: Behaviour[] = [];

  take(event: z.output<typeof Event>): Behaviour {
    const open = this.alerts.find((alert) => alert.open && alert.dedup_key === event.dedup_key);
    if (event.event_action === 'trigger' && !open) this.alerts.push({ ...event, open: true });
    if (event.event_action === 'resolve' && open) open.open = false;
    return (
      this.lostAnswers.shift() ?? { status: 202, json: { status: 'success', dedup_key: event.dedup_key } }
    );
  }
}

export class FakePagerDuty {
  private readonly services = new Map<string, PagerDutyService>();

  newService(): PagerDutyService {
    const service = new PagerDutyService();
    this.services.set(service.routingKey, service);
    return service;
  }

  answer({ url, body }: Received): Behaviour {
    const event = url.pathname === '/v2/enqueue' ? Event.safeParse(JSON.parse(body)).data : undefined;
    const answer = event && this.services.get(event.routing_key)?.take(event);
    return answer ?? { status: 400, json: { status: 'invalid event', errors: [] } };
  }
}
