import { type Refusal, refuse } from '@countersign/contracts';
import { sha256 } from '@noble/hashes/sha2.js';
import { z } from 'zod';
import { type Bytes, fromBase64, sameBytes, toBase64Url, utf8 } from '../bytes.ts';
import { parseStrictJson } from '../json/strict-json.ts';

/** What a browser hands back beside a passkey's signature, each in base64. */
export interface Assertion {
  authenticatorData?: string | undefined;
  clientDataJSON?: string | undefined;
}

const ClientData = z.object({
  type: z.string(),
  challenge: z.string(),
  origin: z.string(),
  crossOrigin: z.boolean().optional(),
});

/** The hash of the relying party's id, a byte of flags, then a counter. */
const layout = { flagsAt: 32, fewestBytes: 37 };
const flags = { userPresent: 0x01, userVerified: 0x04 };

/** What a passkey is asked to sign for a statement. */
export function passkeyChallenge(statement: Uint8Array): Bytes {
  return Uint8Array.from(sha256(statement));
}

/**
 * Checks all of an assertion but its signature, and gives the bytes that the signature must be over. The
 * relying party is the host of `origin`. The counter is not read: synced passkeys leave it at zero.
 */
export function checkAssertion(
  assertion: Assertion,
  statement: Uint8Array,
  origin: string,
): Bytes | Refusal<'bad-signature'> {
  const authenticator = fromBase64(assertion.authenticatorData ?? '');
  const client = fromBase64(assertion.clientDataJSON ?? '');
  if (!authenticator?.length || !client?.length) {
    return refuse(
      'bad-signature',
      "A passkey's signature needs authenticatorData and clientDataJSON, in base64.",
    );
  }
  const site = new URL(origin);
  const fault = clientFault(client, statement, site) ?? authenticatorFault(authenticator, site);
  return fault ? refuse('bad-signature', fault) : Uint8Array.from([...authenticator, ...sha256(client)]);
}

function clientFault(bytes: Bytes, statement: Uint8Array, site: URL): string | undefined {
  const { data } = ClientData.safeParse(parseStrictJson(new TextDecoder().decode(bytes)));
  if (!data) return "The passkey's clientDataJSON is malformed.";
  if (data.type !== 'webauthn.get') return "The passkey's clientDataJSON is not of type webauthn.get.";
  if (data.challenge !== toBase64Url(passkeyChallenge(statement))) {
    return "The passkey's challenge is not the SHA-256 of this vote's statement.";
  }
  if (data.origin !== site.origin) return `The passkey was used on a site other than ${site.origin}.`;
  return data.crossOrigin ? "The passkey was used in a frame on another site's page." : undefined;
}

function authenticatorFault(bytes: Bytes, site: URL): string | undefined {
  if (bytes.length < layout.fewestBytes) return "The passkey's authenticatorData is too short.";
  if (!sameBytes(bytes.subarray(0, layout.flagsAt), sha256(utf8(site.hostname)))) {
    return `The passkey belongs to a site other than ${site.hostname}.`;
  }
  const set = bytes[layout.flagsAt] ?? 0;
  if (!(set & flags.userPresent)) return 'The passkey was used with nobody present.';
  return set & flags.userVerified
    ? undefined
    : 'The passkey did not verify its user, by a PIN or biometrics.';
}
