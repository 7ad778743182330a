import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Failure } from '../../domain/outcome.ts';
import { exchange } from '../http.ts';

const Posted = z.object({ channel: z.string(), ts: z.string() });

const methods = {
  'auth.test': { verb: 'GET', answer: z.object({ team_id: z.string(), team: z.string() }) },
  'users.lookupByEmail': { verb: 'GET', answer: z.object({ user: z.object({ id: z.string() }) }) },
  'chat.postMessage': { verb: 'POST', answer: Posted },
  'chat.update': { verb: 'POST', answer: Posted },
  'chat.postEphemeral': { verb: 'POST', answer: z.object({}) },
  'views.open': { verb: 'POST', answer: z.object({}) },
};

type Method = keyof typeof methods;
type AnswerOf<Name extends Method> = z.output<(typeof methods)[Name]['answer']>;

const Refused = z.object({ ok: z.literal(false), error: z.string().regex(/^\w{1,100}$/) });
const passingErrors = [
  'ratelimited',
  'internal_error',
  'fatal_error',
  'service_unavailable',
  'request_timeout',
];

/** Slack said no, which it does with HTTP 200. */
export class SlackError extends Failure {
  constructor(readonly code: string) {
    super(passingErrors.includes(code) ? 'down' : 'permanent', `Slack answered ${code}.`);
  }
}

@Injectable()
export class SlackApi {
  constructor(private readonly operator: Settings) {}

  /** A field that is not text goes as JSON. */
  async call<Name extends Method>(
    method: Name,
    fields: Record<string, unknown>,
    { botToken }: { botToken: string },
    signal: AbortSignal,
  ): Promise<AnswerOf<Name> | Failure> {
    const { verb, answer } = methods[method];
    const form = new URLSearchParams();
    for (const [name, value] of Object.entries(fields)) {
      form.set(name, typeof value === 'string' ? value : JSON.stringify(value));
    }
    const url = new URL(`${this.operator.slackUrl}/api/${method}`);
    if (verb === 'GET') url.search = form.toString();
    const reply = await exchange(
      'Slack',
      fetch(url, {
        method: verb,
        headers: { authorization: `Bearer ${botToken}` },
        body: verb === 'POST' ? form : undefined,
        redirect: 'manual',
        signal,
      }),
    );
    if (reply instanceof Failure) return reply;
    if (!reply.ok) return reply.failure();
    const refused = Refused.safeParse(reply.json).data;
    if (refused) return new SlackError(refused.error);
    return (answer.safeParse(reply.json).data as AnswerOf<Name> | undefined) ?? reply.unreadable();
  }
}
