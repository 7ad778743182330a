import { canonicalJson } from '@countersign/proofs';
import { expect, test } from 'vitest';
import { describeVectors } from './vectors.ts';

describeVectors('jcs', (vectors) => {
  test.each(vectors.list('input'))('%s has its published canonical form', (file) => {
    expect(canonicalJson(JSON.parse(vectors.read(`input/${file}`)))).toBe(vectors.read(`output/${file}`));
  });
});
