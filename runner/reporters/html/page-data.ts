// What the reporter hands to the page. All of it is plain text, and the page never reads it as markup.
import type { Counts, TestResult } from '../../protocol/events.js';
import type { Timing } from '../../protocol/timing.js';

/** The ids of the page's elements for the data and for what is drawn from it. */
export const IDS = { data: 'data', main: 'report' };

/** A line of a message, a diff or the source. */
export interface Line {
  text: string;
  side?: 'expected' | 'actual' | undefined;
  /** Its number in the source file. */
  number?: number | undefined;
}

/** One failure, ready to be shown. */
export interface Explanation {
  title: string;
  place: string;
  /** The lines of the message after its first. */
  message: Line[];
  source: Line[];
  detail: Line[];
  values: { source: string; value: string }[];
  frames: string[];
  causes: Explanation[];
}

/** The first few different failures from one place, and how many more there were. */
export interface Site {
  label: 'failure' | 'warning' | 'earlier attempt';
  shown: Explanation[];
  more: number;
}

/** What a test or a file has to say. Empty fields are left out, which keeps a large page small. */
export interface Remarks {
  sites?: Site[] | undefined;
  notes?: string[] | undefined;
  output?: string | undefined;
  /** A PNG picture, in base64. */
  screenshot?: string | undefined;
}

export interface PageTest extends Remarks {
  name: string;
  status: TestResult['status'];
  durationMs: number;
  flaky?: true | undefined;
  timing?: Timing | undefined;
}

export interface PageFile extends Remarks {
  file: string;
  project?: string | undefined;
  durationMs: number;
  worker?: number | undefined;
  startMs?: number | undefined;
  tests: PageTest[];
}

export interface PageData {
  ok: boolean;
  verdict: string;
  counts: Counts;
  /** The lines of the summary. */
  facts: string[];
  rerun?: string | undefined;
  files: PageFile[];
}
