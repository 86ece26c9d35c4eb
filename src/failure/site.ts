/**
 * The transform's description of one call. It travels as a string constant, so a passing check builds
 * nothing. Debug builds hold these strings: add fields at the end only.
 */
export type Site = [
  inTestCode: 0 | 1,
  file: string,
  line: number,
  column: number,
  source: string,
  /** For each captured value, its range in `source`; an empty range is captured but not listed. */
  ranges: [start: number, end: number][],
  /** The captured values on either side of each `===`. */
  comparisons: [left: number, right: number][],
];

/** How many values one condition may capture. */
export const MAX_VALUES = 12;

export function parseSite(site: string): Site {
  // Not JSON.parse at the time of the call: a test may have replaced it.
  return parse(site);
}

const { parse } = JSON;

export function isTestSite(site: string): boolean {
  return site[1] === '1';
}
