import { WordedOccasion } from '@countersign/contracts';
import { expect, test } from 'vitest';
import { builtIn, wordingFaults } from './wording.ts';

test.for(WordedOccasion.options)('the built-in wording of %s uses only its own placeholders', (occasion) => {
  expect(wordingFaults(occasion, builtIn[occasion])).toEqual([]);
});

test('a placeholder that is not on the list is a fault, even one that every object has', () => {
  const faults = wordingFaults('delegated', { subject: '{{title}}', body: '{{by}} {{constructor}} {{}}' });
  expect(faults.map(({ field }) => field)).toEqual(['subject', 'body', 'body']);
});
