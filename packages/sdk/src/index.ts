export * from './client.ts';
export * from './deferred.ts';
export { CountersignError, isRefusal } from './error.ts';
export type { CallOptions, ClientOptions } from './send.ts';
export * from './sign-vote.ts';
export { generateSigningKey, type KeyPair, mlDsaKeyFromSeed, type PrivateKey } from './signing-key.ts';
