import { ExpressionError } from './budget.ts';

const dayMs = 86_400_000;
const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(zone: string): Intl.DateTimeFormat {
  const key = zone.toLowerCase();
  try {
    const format =
      formats.get(key) ?? new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
    formats.set(key, format);
    return format;
  } catch {
    throw new ExpressionError('the time zone is not known; use a name such as Europe/Berlin');
  }
}

/** A date whose UTC fields are what a clock in the zone shows. The host's own zone plays no part. */
export function wallClock(time: Date, zone: string): Date {
  const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(formatFor(zone).format(time)) ?? [];
  const offsetMs = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return new Date(time.getTime() + (sign === '-' ? -offsetMs : offsetMs));
}

/** CEL's accessors on a time, each applied to a wall clock. */
export const clockFields: ReadonlyMap<string, (clock: Date) => number> = new Map(
  Object.entries<(clock: Date) => number>({
    getFullYear: (clock) => clock.getUTCFullYear(),
    getMonth: (clock) => clock.getUTCMonth(),
    getDate: (clock) => clock.getUTCDate(),
    getDayOfMonth: (clock) => clock.getUTCDate() - 1,
    getDayOfWeek: (clock) => clock.getUTCDay(),
    getDayOfYear: (clock) => Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear())) / dayMs),
    getHours: (clock) => clock.getUTCHours(),
    getMinutes: (clock) => clock.getUTCMinutes(),
    getSeconds: (clock) => clock.getUTCSeconds(),
    getMilliseconds: (clock) => clock.getUTCMilliseconds(),
  }),
);
