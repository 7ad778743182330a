export * from './bytes.ts';
export * from './digest.ts';
export * from './json/canonical-json.ts';
export * from './json/decode-text.ts';
export * from './json/exact-number.ts';
export * from './json/strict-json.ts';
export * from './vote-statement.ts';
