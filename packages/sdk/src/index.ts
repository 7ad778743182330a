export * from './client.ts';
export { CountersignError, isRefusal } from './error.ts';
export type { CallOptions, ClientOptions } from './send.ts';
export * from './sign-vote.ts';
