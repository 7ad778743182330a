import { hash, randomBytes } from 'node:crypto';

/**
 * A token is `cs_<tenant>_<secret>`. It names its tenant so that it can be looked up under row-level
 * security, and its secret has 256 random bits, so a fast hash of it is safe to keep.
 */
export function mintToken(tenantId: string): string {
  return `cs_${tenantId.replaceAll('-', '')}_${randomBytes(32).toString('base64url')}`;
}

export function tenantOf(token: string): string | undefined {
  const groups = /^cs_([0-9a-f]{8})([0-9a-f]{4})([0-9a-f]{4})([0-9a-f]{4})([0-9a-f]{12})_[\w-]{43}$/.exec(
    token,
  );
  return groups?.slice(1).join('-');
}

export function hashOf(token: string): Buffer {
  return hash('sha256', token, 'buffer');
}
