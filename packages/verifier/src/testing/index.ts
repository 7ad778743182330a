export { type Documents, type Log, Story } from './story.ts';
export { alterations } from './alterations.ts';
