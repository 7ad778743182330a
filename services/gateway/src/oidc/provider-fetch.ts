import { type Egress, EgressRefused, Unavailable } from '@countersign/runtime';

const timeoutMs = 5000;
const mostBytes = 1024 * 1024;

interface Options {
  method?: string;
  headers?: Headers | Record<string, string>;
  body?: unknown;
}

export type ProviderFetch = (url: string, options?: Options) => Promise<Response>;

/** A tenant chose this server, so it is reached through the egress guard, and its time and size are bounded. */
export function providerFetch(egress: Egress): ProviderFetch {
  return async (url, { method, headers, body } = {}) => {
    try {
      const response = await egress.fetch(url, {
        method,
        headers: Object.fromEntries(new Headers(headers)),
        body: body instanceof URLSearchParams ? body.toString() : undefined,
        signal: AbortSignal.timeout(timeoutMs),
      });
      const { status } = response;
      const bytes = await readBounded(response.body ?? []);
      if (status >= 500) throw new Unavailable(`The identity provider answered ${status}`);
      return new Response(bytes.length > 0 ? bytes : null, { status, headers: [...response.headers] });
    } catch (cause) {
      if (cause instanceof Unavailable) throw cause;
      const reason = cause instanceof EgressRefused ? `is refused: ${cause.message}` : 'cannot be reached';
      throw new Unavailable(`The identity provider ${reason}`, { cause });
    }
  };
}

/** The libraries wrap whatever their fetch throws. */
export function outageIn(error: unknown): Unavailable | undefined {
  if (error instanceof Unavailable) return error;
  return error instanceof Error ? outageIn(error.cause) : undefined;
}

async function readBounded(body: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > mostBytes) throw new Unavailable("The identity provider's answer is over 1 MiB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
