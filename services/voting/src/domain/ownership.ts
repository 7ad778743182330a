import {
  type Caller,
  foldCase,
  governancePrefix,
  ownedPrefixes,
  refuse,
  type Refusal,
} from '@countersign/contracts';
import type { Request } from './request.ts';

/** An application asks only for actions under its own prefix, and nobody else asks for those. */
export function whyNotAskFor(action: string, { owns }: Caller): Refusal<'forbidden'> | undefined {
  // Policies match actions in any letter case, so a change of case must not get round an owner.
  const isUnder = (prefix: string): boolean => foldCase(action).startsWith(prefix);
  if (owns !== undefined) {
    return isUnder(owns) ? undefined : refuse('forbidden', `This application owns only ${owns}* actions.`);
  }
  const prefix = ownedPrefixes.find(isUnder);
  return prefix === undefined ? undefined : onlyTheOwner(prefix, 'submit');
}

/** A request is edited and executed through whatever submitted it: its application, or none. */
export function whyNotHandle(
  { owner }: Request,
  caller: Caller,
  verb: string,
): Refusal<'forbidden'> | undefined {
  if (owner === (caller.owns ?? null)) return undefined;
  return owner === null
    ? refuse('forbidden', `An application may ${verb} only the requests that it submitted.`)
    : onlyTheOwner(owner, verb);
}

/** Whoever is to collect the secret of a change to Countersign follows its request until then. */
export function isRecipient({ owner, content }: Request, person: string): boolean {
  return owner === governancePrefix && content.payload.recipient === person;
}

function onlyTheOwner(prefix: string, verb: string): Refusal<'forbidden'> {
  return refuse('forbidden', `Only the application that owns ${prefix}* actions may ${verb} them.`);
}
