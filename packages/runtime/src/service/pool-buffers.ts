import { TE as natsTextEncoder } from 'nats/lib/nats-base-client/encoders.js';

/**
 * Bytes that are not cut from Node's pool are allocated outside the heap, and swept, one lot at a time. By default
 * that is so for a typical answer, and for each line and header that the NATS client writes.
 */
export function poolBuffers(): void {
  Buffer.poolSize = 64 * 1024;
  natsTextEncoder.encode = (text = '') => Buffer.from(text);
}
