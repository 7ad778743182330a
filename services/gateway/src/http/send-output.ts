import { Readable } from 'node:stream';
import { isDeferred, Refusal, type Route, type StreamedPage } from '@countersign/contracts';
import { EncodedOutput } from '@countersign/runtime';
import type { FastifyReply } from 'fastify';

const json = 'application/json; charset=utf-8';

export function sendOutput(
  reply: FastifyReply,
  { status = 200, produces, etag }: Route,
  output: unknown,
): FastifyReply {
  if (isDeferred(output)) return reply.status(202).type(json).send(JSON.stringify(output.request));
  reply.status(status);
  if (status === 204) return reply.send();
  if (produces) return reply.type(`${produces}; charset=utf-8`).send(output);
  if (output instanceof EncodedOutput) {
    if (output.etag) reply.header('etag', `"${output.etag}"`);
    return reply.type(json).send(output.json);
  }
  if (etag) reply.header('etag', `"${Reflect.get(Object(output), etag)}"`);
  return reply.type(json).send(JSON.stringify(output));
}

/**
 * Sends each page as the client takes it, so memory stays constant. If a later page fails, the connection
 * is cut, and so a short file is never taken for a whole one.
 */
export function sendStream(
  reply: FastifyReply,
  first: StreamedPage,
  pageAt: (cursor: string) => Promise<StreamedPage | Refusal>,
): FastifyReply {
  async function* chunks(): AsyncGenerator<string> {
    let page: StreamedPage | Refusal = first;
    while (!(page instanceof Refusal)) {
      yield page.chunk;
      if (page.nextCursor === null) return;
      page = await pageAt(page.nextCursor);
    }
    throw new Error(`A later page was refused: ${page.code}`);
  }
  return reply
    .type(first.mediaType)
    .header('content-disposition', `attachment; filename="${first.fileName.replaceAll(/[^\w.-]/g, '_')}"`)
    .send(Readable.from(chunks(), { objectMode: false }));
}
