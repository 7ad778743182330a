import { operations } from '@countersign/contracts';
import { expect, test } from 'vitest';
import { InputReader } from './input-reader.ts';

const read = (operation, body) =>
  new InputReader(operation).read({ url: '/', params: {}, headers: {}, body });

test('a signed callback keeps every byte of its body, or is refused', () => {
  const body = '\uFEFFpayload=Zoë+%20\r\n';
  expect(read(operations.receiveSlackInteraction, Buffer.from(body)).body).toBe(body);
  expect(read(operations.receiveSlackInteraction, Buffer.from('Zoë', 'latin1')).code).toBe('validation');
});

test('an upload keeps bytes that are not text', () => {
  const bytes = Buffer.from('Müller\0', 'latin1');
  expect(read(operations.importPrincipals, bytes).file).toBe(bytes.toString('base64'));
});
