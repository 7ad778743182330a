import { policyInternals } from './internal.ts';

export const policy = { ...policyInternals };
