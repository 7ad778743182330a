import { type Answer, type Input, type Operation, Refusal, validate } from '@countersign/contracts';
import type { Context } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Presented } from '../credentials/identity.ts';
import { BrowserPolicy } from './browser-policy.ts';

/** A call as a browser made it. */
export interface Visit extends Context {
  presented: Presented;
  loginId?: string;
  /** Adds a `Set-Cookie` header to the answer. */
  setCookie(header: string): void;
}

export type VisitTo<Op extends Operation> = Visit & { input: Input<Op> };

type Handler = (visit: Visit, input: unknown) => Promise<unknown>;
/** Gives the path that the browser goes on to. */
type Landing = (visit: Visit, url: string) => Promise<string | Refusal>;

/**
 * The operations that are answered by the replica that the browser reached. They deal in cookies and
 * passwords, which are kept off the bus and out of stored answers.
 */
@Injectable()
export class Visits {
  readonly landings = new Map<string, Landing>();
  private readonly handlers = new Map<Operation, Handler>();

  constructor(private readonly browsers: BrowserPolicy) {}

  answer<Op extends Operation>(operation: Op, handle: (visit: VisitTo<Op>) => Promise<Answer<Op>>): void {
    this.handlers.set(operation, async (visit, given) => {
      const input = this.browsers.whyForeign(visit.presented) ?? validate(operation.input, given);
      return input instanceof Refusal ? input : handle({ ...visit, input: input as Input<Op> });
    });
  }

  /** For a path that another site sends the browser to, with a query of that site's choosing. */
  land(path: string, landing: Landing): void {
    this.landings.set(path, landing);
  }

  handlerOf(operation: Operation): Handler | undefined {
    return this.handlers.get(operation);
  }
}
