import { createPublicKey, type JsonWebKey } from 'node:crypto';
import {
  type DirectoryEntry,
  invalid,
  type JsonObject,
  type PasskeyCredential,
  Refusal,
} from '@countersign/contracts';
import { generateRegistrationOptions, verifyRegistrationResponse } from '@simplewebauthn/server';
import { cose, decodeAttestationObject, decodeCredentialPublicKey } from '@simplewebauthn/server/helpers';
import { type PublicKey, readPublicKey, spkiOf } from './public-key.ts';

const { COSEALG, COSECRV, COSEKEYS } = cose;
const supportedAlgorithmIDs = [COSEALG.ES256, COSEALG.EdDSA, COSEALG.RS256];

export async function creationOptions(
  publicUrl: string,
  person: DirectoryEntry,
  challenge: Buffer,
  timeoutMs: number,
): Promise<JsonObject> {
  const options = await generateRegistrationOptions({
    rpName: 'Countersign',
    rpID: new URL(publicUrl).hostname,
    userID: new TextEncoder().encode(person.id),
    userName: person.name,
    userDisplayName: person.displayName ?? person.name,
    challenge: Uint8Array.from(challenge),
    timeout: timeoutMs,
    attestationType: 'none',
    excludeCredentials: person.keys.flatMap(({ passkey }) =>
      passkey?.credentialId ? [{ id: passkey.credentialId }] : [],
    ),
    authenticatorSelection: { residentKey: 'preferred', userVerification: 'required' },
    supportedAlgorithmIDs,
  });
  // Drops the fields that the library leaves undefined.
  return JSON.parse(JSON.stringify(options));
}

/** The key that a browser registered for this origin, with its user verified. */
export async function registeredKey(
  publicUrl: string,
  credential: PasskeyCredential,
  isOurs: (challenge: Buffer) => boolean,
): Promise<PublicKey | Refusal<'validation'>> {
  const { origin, hostname } = new URL(publicUrl);
  let isChallengeRefused = false;
  try {
    if (hasCertificates(credential)) return invalid('credential', 'must be made with attestation "none"');
    const { registrationInfo } = await verifyRegistrationResponse({
      response: { ...credential, clientExtensionResults: {} },
      expectedChallenge: (challenge) => {
        isChallengeRefused = !isOurs(Buffer.from(challenge, 'base64url'));
        return !isChallengeRefused;
      },
      expectedOrigin: origin,
      expectedRPID: hostname,
      requireUserVerification: true,
      supportedAlgorithmIDs,
    });
    if (!registrationInfo) return invalid('credential', 'is not signed by its own key');
    const { id: credentialId, publicKey } = registrationInfo.credential;
    const jwk = toJwk(decodeCredentialPublicKey(publicKey));
    if (!jwk) return invalid('credential', 'holds a key that does not suit its algorithm');
    const spki = spkiOf(createPublicKey({ key: jwk, format: 'jwk' }));
    return await readPublicKey('passkey', spki, { field: 'credential', credentialId });
  } catch (error) {
    if (isChallengeRefused)
      return invalid('credential', "answers a challenge that has expired or is someone else's");
    // The library throws for every fault that it finds, and nothing above does I/O.
    return invalid(
      'credential',
      `is not a registration for ${origin}: ${error instanceof Error ? error.message : 'unreadable'}`,
    );
  }
}

/** To check a certificate, the library would fetch revocation lists from addresses that the caller chose. */
function hasCertificates({ response }: PasskeyCredential): boolean {
  const attestation = decodeAttestationObject(
    Uint8Array.from(Buffer.from(response.attestationObject, 'base64url')),
  );
  const format = attestation.get('fmt');
  return format !== 'none' && (format !== 'packed' || attestation.get('attStmt').get('x5c') !== undefined);
}

function toJwk(key: cose.COSEPublicKey): JsonWebKey | undefined {
  const text = (bytes: Uint8Array = new Uint8Array()): string => Buffer.from(bytes).toString('base64url');
  const algorithm = key.get(COSEKEYS.alg);
  if (algorithm === COSEALG.ES256 && cose.isCOSEPublicKeyEC2(key) && key.get(COSEKEYS.crv) === COSECRV.P256) {
    return { kty: 'EC', crv: 'P-256', x: text(key.get(COSEKEYS.x)), y: text(key.get(COSEKEYS.y)) };
  }
  if (
    algorithm === COSEALG.EdDSA &&
    cose.isCOSEPublicKeyOKP(key) &&
    key.get(COSEKEYS.crv) === COSECRV.ED25519
  ) {
    return { kty: 'OKP', crv: 'Ed25519', x: text(key.get(COSEKEYS.x)) };
  }
  if (algorithm === COSEALG.RS256 && cose.isCOSEPublicKeyRSA(key)) {
    return { kty: 'RSA', n: text(key.get(COSEKEYS.n)), e: text(key.get(COSEKEYS.e)) };
  }
  return undefined;
}
