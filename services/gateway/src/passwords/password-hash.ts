import { argon2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { Unavailable } from '@countersign/runtime';
import pLimit from 'p-limit';

interface Cost {
  /** In KiB. */
  memory: number;
  passes: number;
  parallelism: number;
}

const currentCost: Cost = { memory: 19 * 1024, passes: 2, parallelism: 1 };
const form = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),p=(\d+)\$([^$]+)\$([^$]+)$/;

/** Hashes run on Node's four worker threads, which also resolve names. A flood of logins gets half of them. */
const inTurn = pLimit(2);
const mostWaiting = 100;

/** Argon2id in the PHC string form, which records its cost, so that the cost can rise later. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const tag = await derive(password, salt, currentCost);
  const { memory, passes, parallelism } = currentCost;
  return `$argon2id$v=19$m=${memory},t=${passes},p=${parallelism}$${unpadded(salt)}$${unpadded(tag)}`;
}

/** With no hash it does the same work, so that the time does not tell who has a password. */
export async function matchesHash(password: string, hash: string | undefined): Promise<boolean> {
  const [, memory, passes, parallelism, salt, tag] = form.exec(hash ?? '') ?? [];
  if (!salt || !tag) return hashPassword(password).then(() => false);
  const cost = { memory: Number(memory), passes: Number(passes), parallelism: Number(parallelism) };
  return timingSafeEqual(
    await derive(password, Buffer.from(salt, 'base64'), cost),
    Buffer.from(tag, 'base64'),
  );
}

function derive(password: string, nonce: Buffer, cost: Cost): Promise<Buffer> {
  if (inTurn.pendingCount >= mostWaiting) throw new Unavailable('Too many passwords are being checked');
  // Keyboards differ in how they compose an accented letter.
  const message = password.normalize('NFKC');
  return inTurn(() => promisify(argon2)('argon2id', { ...cost, message, nonce, tagLength: 32 }));
}

function unpadded(bytes: Buffer): string {
  return bytes.toString('base64').replaceAll('=', '');
}
