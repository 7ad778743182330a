import { governancePrefix } from '../core/operation.ts';

/** The prefixes of actions that applications own. Nobody else may submit an action under one. */
export const ownedPrefixes: readonly string[] = [governancePrefix];
