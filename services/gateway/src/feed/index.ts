import { Admission } from './admission.ts';
import { FeedSockets } from './feed-sockets.ts';
import { Feed } from './feed.ts';
import { LogTail } from './log-tail.ts';
import { PollEvents } from './poll-events.ts';
import { Visibility } from './visibility.ts';

export const feedControllers = [PollEvents];
export const feedProviders = [LogTail, Visibility, Feed, Admission, FeedSockets];
