import { foldCase, invalid, type Principal, type Refusal } from '@countersign/contracts';

const leastDistinct = 5;
const leastOwn = 8;

/** Refuses the first guesses that anyone would make. Length is the contract's to check. */
export function whyWeak(
  password: string,
  { name, email, displayName }: Pick<Principal, 'name' | 'email' | 'displayName'>,
): Refusal<'validation'> | undefined {
  const folded = foldCase(password);
  if (new Set(folded).size < leastDistinct) {
    return invalid('password', `must have at least ${leastDistinct} different characters`);
  }
  const known = [email, displayName, name, 'countersign', 'password', '1234567890', 'qwertyuiop'];
  const rest = known.reduce<string>(
    (text, word) => (word ? text.replaceAll(foldCase(word), '') : text),
    folded,
  );
  if (rest.length >= leastOwn) return undefined;
  return invalid('password', 'is mostly your name, your address or a common word');
}
