/** Something that was offered as proof does not hold. The message says what, in words for whoever checks it. */
export class VerificationError extends Error {
  override readonly name = 'VerificationError';
}

export function insist(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new VerificationError(otherwise);
}
