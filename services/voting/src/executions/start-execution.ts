import {
  type Answer,
  durationMs,
  executions,
  type Lease,
  Refusal,
  requestEvents,
} from '@countersign/contracts';
import { Answers, type Call, Watcher } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { type StartRefusal, whyNotStart } from '../domain/execution.ts';
import type { Request } from '../domain/request.ts';
import { RequestStore } from '../store/request-store.ts';
import { type LeaseRefusal, Starter } from './starter.ts';

type StartCall = Call<typeof executions.startExecution>;
type StartAnswer = Answer<typeof executions.startExecution>;
type NotStartable = StartRefusal | Refusal<'not-found'>;

const { applying, cancelled, expired, rejected } = requestEvents;

@Controller()
export class StartExecution {
  constructor(
    private readonly store: RequestStore,
    private readonly starter: Starter,
    private readonly watcher: Watcher,
  ) {}

  @Answers(executions.startExecution)
  async handle(call: StartCall): Promise<StartAnswer> {
    const answer = await this.attempt(call);
    // A retry may have been handed its first try's lease just as that was being given back.
    const mayHaveRaced = call.idempotency && answer instanceof Refusal && answer.code === 'lease-lost';
    return mayHaveRaced ? this.attempt(call) : answer;
  }

  private async attempt(call: StartCall): Promise<StartAnswer> {
    const request = await this.startable(call);
    if (request instanceof Refusal) return request;
    const lease = await this.leaseWhileStartable(call, request);
    if (lease instanceof Refusal) return lease;
    return this.starter.commit(call, request, lease, ({ execution }) => execution);
  }

  private async startable(call: StartCall): Promise<Request | NotStartable> {
    const found = await this.store.readOne(call, call.input.id);
    if (found instanceof Refusal) return found;
    return whyNotStart(found.request, call.caller, call.input.digest) ?? found.request;
  }

  /** A waiter leaves the queue as soon as the request is cancelled, or started by someone else. */
  private async leaseWhileStartable(
    call: StartCall,
    request: Request,
  ): Promise<Lease | LeaseRefusal | NotStartable> {
    const { ttl, wait } = call.input;
    if (wait === undefined) return this.starter.takeLease(call, request, { ttl });

    const over = new AbortController();
    const context = { ...call, signal: AbortSignal.any([call.signal, over.signal]) };
    const watch = {
      events: [applying, cancelled, expired, rejected],
      subject: request.id,
      waitMs: durationMs(wait),
    };
    const [lease, objection] = await Promise.all([
      this.starter.takeLease(context, request, { ttl, wait }).finally(() => over.abort()),
      this.watcher.until(context, watch, async () => {
        const current = await this.startable(call);
        if (!(current instanceof Refusal)) return undefined;
        over.abort();
        return current;
      }),
    ]).finally(() => over.abort());
    return lease instanceof Refusal ? (objection ?? lease) : lease;
  }
}
