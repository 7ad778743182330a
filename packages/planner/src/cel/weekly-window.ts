import { ExpressionError } from './budget.ts';

const dayNames = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];
const dayMinutes = 24 * 60;
const weekMinutes = 7 * dayMinutes;
const longestText = 100;

/** A stretch of the week, in minutes from the start of Sunday. It may run past the week's end. */
interface Span {
  start: number;
  length: number;
}

/**
 * Whether a wall clock is within a window such as `Mon-Fri 09:00-17:00`, `Sat,Sun`, `22:00-06:00` or
 * `Fri 18:00-Mon 08:00`. The start is included and the end is not. A night belongs to the day it starts on.
 */
export function isWithinWindow(clock: Date, window: string): boolean {
  const minute = clock.getUTCDay() * dayMinutes + clock.getUTCHours() * 60 + clock.getUTCMinutes();
  return spansOf(window).some(({ start, length }) => distance(start, minute, weekMinutes) < length);
}

function spansOf(window: string): Span[] {
  if (window.length > longestText) throw malformed();
  const text = window
    .trim()
    .toLowerCase()
    .replaceAll(/\s*([,-])\s*/g, '$1');

  const [, firstDay, opens = '', lastDay = '', closes = ''] =
    /^([a-z]+) +([\d:]+)-([a-z]+) +([\d:]+)$/.exec(text) ?? [];
  if (firstDay) {
    const start = dayOf(firstDay) * dayMinutes + minuteOf(opens);
    return [spanBetween(start, dayOf(lastDay) * dayMinutes + minuteOf(closes), weekMinutes)];
  }

  const [whole, days = 'sun-sat', from = '00:00', until = '24:00'] =
    /^([a-z][a-z,-]*)? *(?:([\d:]+)-([\d:]+))?$/.exec(text) ?? [];
  if (!whole) throw malformed();
  const { start, length } = spanBetween(minuteOf(from), minuteOf(until), dayMinutes);
  return days
    .split(',')
    .flatMap(daysOf)
    .map((day) => ({ start: day * dayMinutes + start, length }));
}

function spanBetween(start: number, end: number, period: number): Span {
  if (start === end) throw new ExpressionError('the window ends when it starts');
  return { start, length: distance(start, end, period) || period };
}

function daysOf(range: string): number[] {
  const [first = '', last = first, ...excess] = range.split('-');
  if (excess.length > 0) throw malformed();
  const start = dayOf(first);
  return Array.from({ length: distance(start, dayOf(last), 7) + 1 }, (_, offset) => (start + offset) % 7);
}

function dayOf(name: string): number {
  const day = dayNames.findIndex((full) => name.length >= 3 && full.startsWith(name));
  if (day === -1) throw malformed();
  return day;
}

function minuteOf(time: string): number {
  if (!/^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/.test(time)) throw malformed();
  return Number(time.slice(0, -3)) * 60 + Number(time.slice(-2));
}

/** How far forward `to` lies from `from`, on a dial that wraps. */
function distance(from: number, to: number, period: number): number {
  return (((to - from) % period) + period) % period;
}

function malformed(): ExpressionError {
  return new ExpressionError('a window is written like "Mon-Fri 09:00-17:00" or "Fri 18:00-Mon 08:00"');
}
