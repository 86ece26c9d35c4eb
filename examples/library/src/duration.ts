import { check } from 'everycheck';

const SECONDS: Record<string, number> = { h: 3600, m: 60, s: 1 };

/** Reads a duration such as "1h30m" as seconds. */
export function parseDuration(text: string): number {
  check(/^(\d+[hms])+$/.test(text), `not a duration: "${text}"`, 3);
  return [...text.matchAll(/(\d+)(.)/g)].reduce((sum, [, count, unit]) => sum + Number(count) * SECONDS[unit], 0);
}
