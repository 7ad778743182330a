export { EventPattern, selects } from './event-pattern.ts';
export { feed, FeedCursor, feedEvents, FeedFilter, FeedItem, feedLimits } from './feed.ts';
export { Integration, integrationEvents, integrations, mostIntegrations } from './integrations.ts';
export { FeedMessage, FeedSubscription } from './socket.ts';
