import { refuse } from '@countersign/contracts';
import { fastify } from 'fastify';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { sendStream } from './send-output.ts';

const server = fastify();
const page = (chunk, nextCursor) => ({ chunk, nextCursor, mediaType: 'text/csv', fileName: 'a"b\r\n.csv' });
const pages = { empty: page('', 'last'), last: page('b\n', null), refused: refuse('forbidden', 'No.') };
let url;

beforeAll(async () => {
  server.get('/:next', (request, reply) =>
    sendStream(reply, page('a\n', request.params.next), async (cursor) => pages[cursor]),
  );
  url = await server.listen({ host: '127.0.0.1', port: 0 });
});
afterAll(() => server.close());

test('a download is every page in turn, under a name that is safe in a header', async () => {
  const response = await fetch(`${url}/empty`);
  expect(response.headers.get('content-disposition')).toBe('attachment; filename="a_b__.csv"');
  expect(await response.text()).toBe('a\nb\n');
});

test('a download that fails part-way does not look whole', async () => {
  await expect(fetch(`${url}/refused`).then((response) => response.text())).rejects.toThrow(TypeError);
});
