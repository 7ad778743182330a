import { VerificationError, verifyConsistency, verifyInclusion } from '@countersign/proofs';
import { expect, test } from 'vitest';
import { describeVectors } from './vectors.ts';

interface Case {
  file: string;
  proof: string[] | null;
  wantErr: boolean;
}
type InclusionCase = Case & { leafIdx: number; treeSize: number; root: string; leafHash: string };
type ConsistencyCase = Case & { size1: number; size2: number; root1: string; root2: string };

const bytes = (base64: string | null) => Buffer.from(base64 ?? '', 'base64');

function isRefused(verify: () => void): boolean {
  try {
    verify();
    return false;
  } catch (error) {
    if (error instanceof VerificationError) return true;
    throw error;
  }
}

// Sizes near 2^64 lose digits as doubles. They stay past 2^53, where the verifier refuses every size.
describeVectors('merkle', (vectors) => {
  const inclusions: InclusionCase[] = JSON.parse(vectors.read('inclusion.json'));
  const consistencies: ConsistencyCase[] = JSON.parse(vectors.read('consistency.json'));

  test.each(inclusions)('$file', ({ treeSize, root, leafIdx, leafHash, proof, wantErr }) => {
    const tree = { size: treeSize, root: bytes(root) };
    const leaf = { index: leafIdx, hash: bytes(leafHash) };
    expect(isRefused(() => verifyInclusion(tree, leaf, (proof ?? []).map(bytes)))).toBe(wantErr);
  });

  test.each(consistencies)('$file', ({ size1, root1, size2, root2, proof, wantErr }) => {
    const older = { size: size1, root: bytes(root1) };
    const newer = { size: size2, root: bytes(root2) };
    expect(isRefused(() => verifyConsistency(older, newer, (proof ?? []).map(bytes)))).toBe(wantErr);
  });
});
