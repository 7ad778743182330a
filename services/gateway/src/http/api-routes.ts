import {
  apiPrefix,
  invalid,
  limits,
  Refusal,
  refuse,
  type Route,
  type RoutedOperation,
  routedOperations,
} from '@countersign/contracts';
import { isOutage, Log, Services, Unavailable } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Authenticator, type Identity } from '../credentials/authenticator.ts';
import { RateLimiter } from '../rate-limiter.ts';
import { InputReader } from './input-reader.ts';
import { sendProblem } from './problem.ts';

type ApiRequest = FastifyRequest<{ Params: Record<string, string>; Body: Buffer | undefined }>;

/** One route for each operation in the contracts: authenticate, count, read the input, call, answer. */
@Injectable()
export class ApiRoutes {
  private readonly inFlight = new Set<AbortController>();

  constructor(
    private readonly authenticator: Authenticator,
    private readonly limiter: RateLimiter,
    private readonly services: Services,
    private readonly log: Log,
  ) {}

  mount(server: FastifyInstance): void {
    for (const operation of routedOperations) {
      const reader = new InputReader(operation);
      server.route({
        method: operation.http.method,
        url: apiPrefix + operation.http.path.replaceAll(/\{(\w+)\}/g, ':$1'),
        handler: async (request: ApiRequest, reply) => {
          const answer = await this.answer(operation, reader, request, reply).catch(outageAsRefusal);
          return answer instanceof Refusal
            ? sendProblem(reply, answer)
            : sendOutput(reply, operation.http, answer);
        },
      });
    }
  }

  /** Makes every call that waits answer now. */
  endWaits(): void {
    for (const abandoned of this.inFlight) abandoned.abort();
  }

  private async answer(
    operation: RoutedOperation,
    reader: InputReader,
    request: ApiRequest,
    reply: FastifyReply,
  ): Promise<unknown> {
    const identity = await this.authenticator.identify(request.headers.authorization);
    if (identity instanceof Refusal) return identity;
    const limited = await this.count(identity, reply);
    if (limited) return limited;
    const idempotencyKey = readIdempotencyKey(request);
    if (idempotencyKey instanceof Refusal) return idempotencyKey;
    const input = reader.read(request);
    if (input instanceof Refusal) return input;

    const abandoned = new AbortController();
    const abandon = (): void => abandoned.abort();
    const context = { ...identity, trace: request.id, signal: abandoned.signal };
    if (request.socket.destroyed) abandon();
    reply.raw.once('close', abandon);
    this.inFlight.add(abandoned);
    try {
      return await this.services.call(operation, input, context, { idempotencyKey });
    } catch (fault) {
      if (isOutage(fault))
        this.log.about(context).debug({ fault, operation: operation.name }, 'No answer came');
      throw fault;
    } finally {
      reply.raw.off('close', abandon);
      this.inFlight.delete(abandoned);
    }
  }

  private async count(
    { caller, callsPerMinute }: Identity,
    reply: FastifyReply,
  ): Promise<Refusal | undefined> {
    if (callsPerMinute === undefined) return undefined;
    const { admitted, limit, remaining, resetInSeconds } = await this.limiter.admit(
      caller.id,
      callsPerMinute,
    );
    reply.headers({
      'x-ratelimit-limit': limit,
      'x-ratelimit-remaining': remaining,
      'x-ratelimit-reset': resetInSeconds,
    });
    if (admitted) return undefined;
    return refuse('rate-limited', `The limit is ${limit} calls a minute.`, { retryAfter: resetInSeconds });
  }
}

function readIdempotencyKey({ method, headers }: ApiRequest): string | undefined | Refusal {
  const key = headers['idempotency-key'];
  if (method !== 'POST' || key === undefined) return undefined;
  if (typeof key === 'string' && key.length > 0 && key.length <= limits.idempotencyKeyLength) return key;
  return invalid('Idempotency-Key', `must have from 1 to ${limits.idempotencyKeyLength} characters`);
}

function outageAsRefusal(fault: unknown): Refusal {
  if (!isOutage(fault)) throw fault;
  const cause = fault instanceof Unavailable ? fault.message : 'A dependency is unavailable';
  return refuse('unavailable', `${cause}. The call may or may not have taken effect.`, { retryAfter: 1 });
}

function sendOutput(
  reply: FastifyReply,
  { status = 200, produces, etag }: Route,
  output: unknown,
): FastifyReply {
  reply.status(status);
  if (status === 204) return reply.send();
  if (produces) return reply.type(`${produces}; charset=utf-8`).send(output);
  if (etag) reply.header('etag', `"${Reflect.get(Object(output), etag)}"`);
  return reply.type('application/json; charset=utf-8').send(JSON.stringify(output));
}
