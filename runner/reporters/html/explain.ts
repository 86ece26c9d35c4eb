// Failures as the page shows them: in the words of the terminal's report, with values and frames unabridged.
import type { Failure } from '../../protocol/failure.js';
import { countOf } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import { groupBySite, headline, isDiff, type Look, outerFrames, placeText, sideOf } from '../failure-text.js';
import { oneLine, printable } from '../terminal.js';
import type { Explanation, Line, Site } from './page-data.js';

const SHOWN_PER_SITE = 5;

const linesOf = (text: string | null): string[] => (text === null ? [] : printable(text).split('\n'));

function withSides(lines: string[]): Line[] {
  const hasSides = isDiff(lines);
  return lines.map((text) => ({ text, side: hasSides ? sideOf(text) : undefined }));
}

function explain(failure: Failure, excerptOf: Look['excerptOf']): Explanation {
  const [title = '', ...message] = headline(failure).split('\n');
  const excerpt = excerptOf(failure)?.lines;
  return {
    title,
    place: placeText(failure),
    message: withSides(message),
    source:
      excerpt?.map((text, index) => ({ text: printable(text), number: (failure.line as number) + index })) ??
      linesOf(failure.source).map((text) => ({ text })),
    detail: withSides(linesOf(failure.detail)),
    values: failure.values.map(({ source, value }) => ({ source: oneLine(source), value: printable(value) })),
    frames: outerFrames(failure).map(oneLine),
    causes: (failure.causes ?? []).map((cause) => explain(cause, excerptOf)),
  };
}

/** Explains failures, with repeats from one place kept together. */
export function sitesOf(failures: Failure[], label: Site['label'], excerptOf: Look['excerptOf']): Site[] {
  return groupBySite(failures).map((site) => {
    const alike = [...groupBy(site, (failure) => JSON.stringify({ ...failure, omitted: 0 })).values()];
    const shown = alike.slice(0, SHOWN_PER_SITE).map(([failure]) => explain(failure as Failure, excerptOf));
    return { label, shown, more: countOf(site) - shown.length };
  });
}
