import { DrizzleQueryError } from 'drizzle-orm';
import pg from 'pg';

/** A dependency is down or too slow. A caller gets 503, and a consumer waits it out. */
export class Unavailable extends Error {
  override readonly name = 'Unavailable';
}

/** Drizzle's own message holds the query's parameters, so only what it wraps is ever looked at. */
function unwrap(error: unknown): unknown {
  return error instanceof DrizzleQueryError ? error.cause : error;
}

export function sqlState(error: unknown): string | undefined {
  const cause = unwrap(error);
  return cause instanceof pg.DatabaseError ? cause.code : undefined;
}

export function isUniqueViolation(error: unknown, constraint?: string): boolean {
  const cause = unwrap(error);
  if (!(cause instanceof pg.DatabaseError) || cause.code !== '23505') return false;
  return constraint === undefined || cause.constraint === constraint;
}

/** Lost connections, exhausted resources, shutdowns, timeouts and a primary that became a standby. */
const outageStates = /^(08|53|57|25006|25P03)/;
const outageCodes = /^(ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/;
/** pg and ioredis give these no code. */
const outageMessages =
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection error|Client was closed|Cannot use a pool after|Connection is closed|Stream isn't writeable|Command timed out|Command aborted|Reached the max retries|Cluster isn't ready|Too many Cluster redirections|CLUSTERDOWN|LOADING|READONLY)/;

export function isOutage(error: unknown): boolean {
  const cause = unwrap(error);
  if (cause instanceof Unavailable) return true;
  if (cause instanceof pg.DatabaseError) return outageStates.test(cause.code ?? '');
  if (!(cause instanceof Error)) return false;
  return ('code' in cause && outageCodes.test(String(cause.code))) || outageMessages.test(cause.message);
}

export interface FaultDescription {
  type: string;
  message: string;
  frames?: string[];
  cause?: FaultDescription;
}

/** What may be logged of a fault: never a query's parameters, a row's values or a Redis command. */
export function describeFault(error: unknown): FaultDescription {
  const fault = unwrap(error);
  if (!(fault instanceof Error))
    return { type: typeof fault, message: 'Something other than an error was thrown' };
  return {
    type: fault.name,
    message: safeMessage(fault),
    frames: fault.stack?.match(/(?<=^ {4}at ).*$/gm)?.slice(0, 8),
    cause: fault.cause instanceof Error ? describeFault(fault.cause) : undefined,
  };
}

function safeMessage(fault: Error): string {
  // Both of these quote the value that they could not read.
  if (fault instanceof SyntaxError) return 'Text could not be parsed';
  if (!(fault instanceof pg.DatabaseError)) return fault.message;
  return `${fault.code}: ${fault.code?.startsWith('22') ? `bad data in ${fault.routine}` : fault.message}`;
}
