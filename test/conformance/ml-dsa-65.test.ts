import { toSpki, verifyMlDsa65 } from '@countersign/proofs';
import { expect, test } from 'vitest';
import { describeVectors } from './vectors.ts';

type Case = { tcId: number } & Record<'pk' | 'message' | 'context' | 'signature', string>;

const bytes = (hex: string) => Buffer.from(hex, 'hex');

describeVectors('ml-dsa-65', (vectors) => {
  const casesIn = <Test>(file: string): Test[] =>
    JSON.parse(vectors.read(file)).testGroups.flatMap(({ tests }: { tests: Test[] }) => tests);
  const expected = casesIn<{ tcId: number; testPassed: boolean }>('expectedResults.json');

  test.each(casesIn<Case>('prompt.json'))('case $tcId', ({ tcId, pk, message, context, signature }) => {
    const publicKey = toSpki('ML-DSA-65', bytes(pk));
    expect(verifyMlDsa65(publicKey, bytes(message), bytes(signature), bytes(context))).toBe(
      expected.find((result) => result.tcId === tcId)?.testPassed,
    );
  });
});
