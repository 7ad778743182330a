export { factsOf, shortTypeOf } from './entry-facts.ts';
export { coverOf, spansOf } from './spans.ts';
export { type FileVerification, verifyLogFile } from './verify-log-file.ts';
