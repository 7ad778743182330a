export { asyncApiDocument } from './asyncapi.ts';
export { eventCatalog } from './event-catalog.ts';
