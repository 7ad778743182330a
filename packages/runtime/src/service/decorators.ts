import type { Answer, EventDefinition, GovernanceAction, Operation, RefusalOf } from '@countersign/contracts';
import { EventPattern, MessagePattern } from '@nestjs/microservices';
import type { Batch, Call } from '../context.ts';
import type { Subscription } from '../events/consumers.ts';
import type { ProposedChange } from '../governance/change.ts';

type DecoratorOf<Method> = <Actual extends Method>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<Actual>,
) => void;

/** Makes a method the handler of an operation. The compiler holds it to the contract. */
export function Answers<Op extends Operation>(
  operation: Op,
): DecoratorOf<(call: Call<Op>) => Answer<Op> | Promise<Answer<Op>>> {
  return MessagePattern(operation.name, { operation });
}

/**
 * Makes a method describe what a governed call would do, for its approvers. It runs only where a policy names
 * the action, and changes nothing. With `undefined`, the call does not wait: it is a draft, or a revocation.
 */
export function Proposes<Op extends Operation & { governed: GovernanceAction }>(
  operation: Op,
): DecoratorOf<(call: Call<Op>) => Promise<ProposedChange | RefusalOf<Op> | undefined>> {
  return MessagePattern(`proposal ${operation.name}`, { proposed: operation });
}

/**
 * Makes a method a durable consumer. Its `name` is where it has got to in the stream: under a new name it
 * starts again from the oldest event. If it throws, its events come again.
 */
export function Consumes<Definition extends EventDefinition = never>(subscription: {
  name: string;
  events: readonly Definition[] | 'all';
}): DecoratorOf<(batch: Batch<Definition>) => Promise<void>> {
  const extras: { subscription: Subscription } = { subscription };
  return EventPattern(`consumer ${subscription.name}`, extras) as MethodDecorator;
}
