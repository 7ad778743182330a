import {
  type Arguments,
  type Deferred,
  type operations,
  type OperationSpec,
  type Output,
  type Route,
  routedOperations,
} from '@countersign/contracts';
import { type CallOptions, type ClientOptions, send } from './send.ts';

type Operations = typeof operations;

type Body<Op extends OperationSpec> = Op extends { http: { status: 204 } }
  ? void
  : Op extends { http: { streams: true } }
    ? AsyncIterable<Uint8Array>
    : Output<Op>;

/** A governed call may be answered with the request that it waits on. */
type Result<Op extends OperationSpec> = Promise<
  Op extends { governed: string } ? Body<Op> | Deferred : Body<Op>
>;

type Method<Op extends OperationSpec> =
  Record<string, never> extends Arguments<Op>
    ? (input?: Arguments<Op>, options?: CallOptions) => Result<Op>
    : (input: Arguments<Op>, options?: CallOptions) => Result<Op>;

/** The HTTP API: one method for each operation, under the operation's name. */
export type Countersign = {
  readonly [Name in keyof Operations as Operations[Name] extends { http: Route } ? Name : never]: Method<
    Operations[Name]
  >;
};

/** `new Countersign({ url, token })` calls the API as the holder of that token. */
export const Countersign = class Countersign {
  constructor(client: ClientOptions) {
    for (const { name, http } of routedOperations) {
      Reflect.set(this, name, (input = {}, options: CallOptions = {}) => send(client, http, input, options));
    }
  }
} as new (client: ClientOptions) => Countersign;
