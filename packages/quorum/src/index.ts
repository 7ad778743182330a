export { adminsForOverride, evaluate, stagesOf, starvedStage } from './evaluate.ts';
export { blankHistory, type History, remember, uneventful } from './history.ts';
export { isBarred, isViable, rosterOf, staysIn } from './roster.ts';
export { type Unsatisfiable, whyUnsatisfiable } from './satisfiable.ts';
