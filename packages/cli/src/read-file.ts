import { createReadStream } from 'node:fs';
import { getSystemErrorMessage } from 'node:util';
import { UsageError } from './respond.ts';

const mostMebibytes = 128;

/** The bytes of a file that a person named, or of standard input for `-`. */
export async function readFile(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > mostMebibytes * 2 ** 20)
        throw new UsageError(`${path} is larger than ${mostMebibytes} MiB.`);
      chunks.push(chunk);
    }
  } catch (error) {
    if (!(error instanceof Error && 'errno' in error)) throw error;
    throw new UsageError(`${path} cannot be read: ${getSystemErrorMessage(Number(error.errno))}.`);
  }
  return Buffer.concat(chunks);
}
