import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

const nonceBytes = 12;
const tagBytes = 16;

/** AES-256-GCM. The result is the header, which is authenticated but readable, then nonce, text and tag. */
export function encrypt(key: Buffer, header: Uint8Array, plain: Uint8Array): Buffer {
  const nonce = randomBytes(nonceBytes);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(header);
  return Buffer.concat([header, nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Opens only what was encrypted under this header. */
export function decrypt(key: Buffer, header: Uint8Array, sealed: Uint8Array): Buffer {
  const body = sealed.subarray(header.length);
  try {
    if (Buffer.compare(header, sealed.subarray(0, header.length)) !== 0)
      throw new RangeError('Another header');
    const decipher = createDecipheriv('aes-256-gcm', key, body.subarray(0, nonceBytes), {
      authTagLength: tagBytes,
    })
      .setAAD(header)
      .setAuthTag(body.subarray(-tagBytes));
    return Buffer.concat([decipher.update(body.subarray(nonceBytes, -tagBytes)), decipher.final()]);
  } catch {
    throw new Error('Sealed data does not open: it was altered, or sealed for another purpose');
  }
}
