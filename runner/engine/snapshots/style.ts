// All that the snapshots of one runner differ in from another's, but for how a value is printed.
import type { Layout } from '../../protocol/snapshot-edits.js';
import type { FileRun } from '../file-run.js';
import { snapPathOf } from './always-loaded.js';

export interface Style {
  layout: Layout;
  pathOf(testFile: string): string;
  /** Between the titles of groups and their test. */
  separator: string;
  /** Between a test's name and a snapshot's own. */
  nameSeparator: string;
  /** Line breaks in a name are spelled out in its key. */
  spellsLineBreaks: boolean;
  /** A value of one line has a line to itself too. */
  alwaysWraps: boolean;
  /** A carriage return in a value is stored as a line feed. */
  normalizesNewlines: boolean;
  /** Space around a value, and CRLF in a file of its own, make no difference. */
  isLenient: boolean;
  /** Inline snapshots, and those in files of their own, use up a number of the test's counter. */
  countsAll: boolean;
  /** When a missing snapshot is written without `--update`. */
  writesMissing: 'never' | 'outside CI' | 'always';
  indentsInline: boolean;
  /** A group with an empty title is left out of keys. */
  omitsEmptyTitles?: boolean;
  /** Space around a snapshot in a file of its own makes no difference. */
  trimsFiles?: boolean;
  /** Where nothing may be written, a file of snapshots that starts otherwise is refused. */
  requiredHeader?: RegExp;
  /** Whether obsolete snapshots fail the file, when `--update` does not remove them. */
  failsObsolete?(run: FileRun): boolean;
}

/** Vitest's, and ours. Vitest rewrites a file that has any other header. */
export const VITEST: Style = {
  layout: {
    header: '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html',
    order: 'natural',
    hasJsonKeys: false,
  },
  pathOf: snapPathOf,
  separator: ' > ',
  nameSeparator: ' > ',
  spellsLineBreaks: false,
  alwaysWraps: false,
  normalizesNewlines: true,
  isLenient: true,
  countsAll: true,
  writesMissing: 'outside CI',
  indentsInline: true,
};

/** That of Jest 30 in a project without Prettier. */
export const JEST: Style = {
  ...VITEST,
  layout: { ...VITEST.layout, header: '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing' },
  separator: ' ',
  nameSeparator: ': ',
  spellsLineBreaks: true,
  isLenient: false,
  indentsInline: false,
};

/** That of `node:test`. */
export const NODE: Style = {
  ...VITEST,
  layout: { header: '', order: 'code-units', hasJsonKeys: true },
  pathOf: (testFile) => `${testFile}.snapshot`,
  alwaysWraps: true,
  normalizesNewlines: false,
  isLenient: false,
  countsAll: false,
  writesMissing: 'never',
};

/** A printed value with the line breaks that are stored. */
export function normalize(text: string, style: Style): string {
  return style.normalizesNewlines ? text.replace(/\r\n?/g, '\n') : text;
}

/** A value as it is stored: one of several lines begins and ends with a line break. */
export function wrap(text: string, style: Style): string {
  return style.alwaysWraps || text.includes('\n') ? `\n${text}\n` : text;
}

export function unwrap(stored: string): string {
  return stored.length > 1 && stored.startsWith('\n') && stored.endsWith('\n') ? stored.slice(1, -1) : stored;
}

/** A stored value in the form in which it is compared. */
export function comparable(stored: string, style: Style): string {
  return style.isLenient ? stored.trim() : stored;
}

/** An inline snapshot without the indentation that all its lines were given. */
export function dedent(literal: string): string {
  const lines = literal.split('\n');
  const inner = lines.slice(1, -1);
  const indent = /^([^\S\n]*)\S/m.exec(literal)?.[1];
  const isBlock = inner.length > 0 && `${lines[0]}${lines.at(-1)}`.trim() === '';
  if (!indent || !isBlock || inner.some((line) => line !== '' && !line.startsWith(indent))) return literal;
  return [lines[0], ...inner.map((line) => line.slice(indent.length)), ''].join('\n');
}
