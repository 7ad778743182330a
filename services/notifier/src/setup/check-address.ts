import { invalid, type Refusal } from '@countersign/contracts';
import { EgressRefused } from '@countersign/runtime';

/** Turns the guard's verdict on an address into a refusal of the field that holds it. */
export async function whyUnusable(
  field: string,
  check: Promise<void>,
): Promise<Refusal<'validation'> | undefined> {
  try {
    await check;
    return undefined;
  } catch (error) {
    if (error instanceof EgressRefused) return invalid(field, `cannot be used: ${error.message}`);
    throw error;
  }
}
