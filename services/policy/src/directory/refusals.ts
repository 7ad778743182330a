import { invalid, type Refusal, refuse } from '@countersign/contracts';

export function noSuchPrincipal(): Refusal<'not-found'> {
  return refuse('not-found', 'There is no such principal.');
}

export function nobodyAt(field: string): Refusal<'validation'> {
  return invalid(field, 'is not the name or id of a principal');
}
