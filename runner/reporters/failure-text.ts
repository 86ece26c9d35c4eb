// A test's failures as lines of text, for every reporter that shows them to people.
import picocolors from 'picocolors';
import type { Failure } from '../protocol/failure.js';
import { countOf } from '../protocol/failure.js';
import { groupBy } from '../protocol/group-by.js';
import type { Excerpt } from './source-lines.js';
import { indent, oneLine, printable } from './terminal.js';

const SHOWN_PER_SITE = 3;
const MAX_VALUE_LINES = 8;
const MAX_FRAMES = 6;
const MAX_LABEL_WIDTH = 32;
/** What is left of 80 columns beside the margin. */
const WIDTH = 73;

export interface Look {
  colors: ReturnType<typeof picocolors.createColors>;
  excerptOf(failure: Failure): Excerpt | undefined;
}

export const PLAIN: Look = { colors: picocolors.createColors(false), excerptOf: () => undefined };

export function placeText({ file, line, column }: Failure): string {
  return file === null ? '' : oneLine([file, line, column].filter((part) => part !== null).join(':'));
}

/** The message, with the error's class before it and its code after it. */
export function headline({ name, message, code, kind, during }: Failure): string {
  const notes = [kind === 'check' && code !== 1 && `code ${code}`, during && during !== 'loading' && `in ${during}`];
  const [first, ...rest] = printable(name ? `${name}: ${message}` : message)
    .trimEnd()
    .split('\n');
  const note = notes.filter(Boolean).join(', ');
  return [note ? `${first} (${oneLine(note)})` : first, ...rest].join('\n');
}

function sourceLines(failure: Failure, { colors, excerptOf }: Look): string[] {
  const excerpt = excerptOf(failure);
  if (!excerpt) return failure.source === null ? [] : printable(failure.source).split('\n');
  const first = failure.line as number;
  const { lines, before, after, offset } = excerpt;
  const next = first + lines.length;
  const width = String(after ? next : next - 1).length;
  const gutter = (label: string | number): string => ` ${String(label).padStart(width)} │ `;
  const context = (number: number, text: string | undefined): string[] =>
    text ? [colors.dim(` ${gutter(number)}${printable(text)}`)] : [];
  const points = failure.kind === 'error' || failure.kind === 'load';
  return [
    ...context(first - 1, before),
    ...lines.map((text, index) => colors.red('>') + colors.dim(gutter(first + index)) + printable(text)),
    ...(points ? [` ${colors.dim(gutter(''))}${' '.repeat(offset)}${colors.red('^')}`] : []),
    ...context(next, after),
  ];
}

function abridge(lines: string[], { colors }: Look): string[] {
  if (lines.length <= MAX_VALUE_LINES + 1) return lines;
  return [...lines.slice(0, MAX_VALUE_LINES), colors.dim(`… ${lines.length - MAX_VALUE_LINES} more lines`)];
}

function valueLines({ values }: Failure, look: Look): string[] {
  const { colors } = look;
  const width = Math.max(0, ...values.map(({ source }) => (source.length <= MAX_LABEL_WIDTH ? source.length : 0)));
  return values.flatMap(({ source, value }) => {
    const label = oneLine(source);
    const lines = printable(value).split('\n');
    const labelWidth = Math.max(width, label.length);
    if (lines.length === 1 && labelWidth + value.length + 2 <= WIDTH) {
      return colors.cyan(label) + ' '.repeat(labelWidth - label.length + 2) + colors.yellow(lines[0]);
    }
    return [colors.cyan(label), ...indent(abridge(lines.map(colors.yellow), look), '  ')];
  });
}

/** Whether these lines hold a diff, which its legend shows. */
export const isDiff = (lines: string[]): boolean => lines.some((line) => /- expected/i.test(line));

const isLegend = (line: string): boolean => /- expected.*\+ actual|\+ actual.*- expected/.test(line);

/** The side that a line of a diff is from, unless it is from both. */
export function sideOf(line: string): 'expected' | 'actual' | undefined {
  if (isLegend(line)) return undefined;
  return /^\s*- /.test(line) ? 'expected' : /^\s*\+ /.test(line) ? 'actual' : undefined;
}

function colorDiff(lines: string[], { colors }: Look): string[] {
  if (!isDiff(lines)) return lines;
  const paints = { expected: colors.green, actual: colors.red };
  return lines.map((line) => {
    if (isLegend(line)) return line.replace('- expected', paints.expected).replace('+ actual', paints.actual);
    const side = sideOf(line);
    return side ? paints[side](line) : line;
  });
}

/** The frames of a failure's stack, less those at its own place. */
export function outerFrames({ stack = [], file, line }: Failure): string[] {
  return stack.filter((frame) => !frame.includes(`${file}:${line}:`));
}

/** A failure's place, message and source. */
function headLines(failure: Failure, look: Look): string[] {
  const { colors } = look;
  const place = placeText(failure);
  const source = sourceLines(failure, look);
  const isBare = source.length > 0 && headline(failure) === 'Check failed.';
  const [title = '', ...rest] = isBare ? [] : headline(failure).split('\n');
  const strong = colors.bold(title);
  const fits = place.length + title.length <= WIDTH;
  return [
    ...(place && title ? (fits ? [`${place}  ${strong}`] : [place, strong]) : [place || strong]),
    ...colorDiff(rest, look),
    ...source,
  ];
}

/** What explains a failure: its detail, values, callers and causes. */
function bodyLines(failure: Failure, look: Look): string[] {
  const { colors } = look;
  const frames = outerFrames(failure);
  const detail = failure.detail === null ? [] : printable(failure.detail).split('\n');
  return [
    ...indent([...colorDiff(detail, look), ...valueLines(failure, look)], '  '),
    ...frames.slice(0, MAX_FRAMES).map((frame) => colors.dim(`at ${oneLine(frame)}`)),
    ...(failure.causes ?? []).flatMap((cause) => {
      const brief = { ...cause, stack: [] };
      const [first, ...others] = [...headLines(brief, look), ...bodyLines(brief, look)];
      return [`${colors.dim('caused by')} ${first}`, ...indent(others, '  ')];
    }),
  ];
}

/** Failures in order of first appearance, with repeats from one place kept together. */
export function groupBySite(failures: readonly Failure[]): Failure[][] {
  const sites = groupBy(failures, (failure) =>
    failure.line === null ? failure : `${failure.kind} ${placeText(failure)}`,
  );
  return [...sites.values()];
}

/** The first few different failures of one site, and a count of the rest. */
export function siteLines(failures: Failure[], look: Look): string[] {
  const texts = failures.map((failure) => ({ head: headLines(failure, look), body: bodyLines(failure, look) }));
  const distinct = new Map(texts.map((text) => [[...text.head, ...text.body].join('\n'), text]));
  const [{ head, body } = { head: [], body: [] }, ...others] = [...distinct.values()].slice(0, SHOWN_PER_SITE);
  const repeats = others.flatMap((other) => {
    const newLines = other.head.filter((line) => !head.includes(line));
    return [look.colors.dim('and again:'), ...abridge([...newLines, ...other.body], look)];
  });
  const rest = countOf(failures) - 1 - others.length;
  return [...head, ...body, ...repeats, ...(rest > 0 ? [look.colors.dim(`… and ${rest} more from here`)] : [])];
}

/** All of a test's failures as plain text. */
export function failuresText(failures: readonly Failure[]): string {
  return groupBySite(failures)
    .map((site) => siteLines(site, PLAIN).join('\n'))
    .join('\n\n');
}
