export { delegationCovers, delegationFault } from './delegation.ts';
export { matchesGlob } from './glob.ts';
