import { auditLog } from './log.ts';

export { Leaf, TrustFile } from './log.ts';

export const audit = { ...auditLog };
