// What the parent and a browser's server say to each other. That process has the browser, and a page for each slot.

import type { Assignment, Message, RunOptions } from './messages.js';

export const BROWSERS = ['chromium', 'firefox'] as const;

/** Vitest's browser mode may also name WebKit. */
export function isBrowser(environment: string | undefined): boolean {
  return [...BROWSERS, 'webkit'].includes(environment as string);
}

/** What the user has said of the browser. */
export interface BrowserChoice {
  path?: string | undefined;
  isHeaded?: boolean | undefined;
}

export interface BrowserSettings extends BrowserChoice {
  name: string;
  /** The test files that it will be asked to run. */
  files: string[];
  /** How many of them will run at once. */
  pages: number;
  options: RunOptions;
  /** Where screenshots are left. */
  outputFolder: string;
}

export type ToBrowser =
  | { type: 'start'; settings: BrowserSettings }
  /** Opens the page if it is new. Its files run in the order in which they came. */
  | { type: 'run'; page: number; options: RunOptions; assignment: Assignment }
  | { type: 'close'; page: number };

export type FromBrowser =
  /** With a `refusal`, the server cannot be used. */
  | { type: 'started'; refusal?: string }
  /** A process group that would outlive the server if that were killed. */
  | { type: 'launched'; pid: number }
  | { type: 'messages'; page: number; messages: Message[] }
  /** `cause` goes on from "The page". */
  | { type: 'lost'; page: number; cause: string };
