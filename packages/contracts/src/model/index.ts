export * from './content.ts';
export * from './directory.ts';
export * from './plan.ts';
