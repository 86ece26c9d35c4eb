// What a test has to say: its failures with their sources, diffs and values, and its output.
import type { Explanation, Line, Remarks, Site } from '../page-data.js';
import { type Child, countText, element, pagedList } from './elements.js';

const SITES_AT_ONCE = 20;

function drawLines(className: string, lines: Line[]): Child {
  const drawLine = ({ text, side, number }: Line): HTMLElement =>
    element('div', side ?? '', number !== undefined && element('span', 'number', `${number}`), text || ' ');
  return lines.length > 0 && element('div', `code ${className}`, lines.map(drawLine));
}

function drawEvidence({ message, detail, values, frames, causes }: Explanation): Child[] {
  const pairs = values.flatMap(({ source, value }) => [element('dt', '', source), element('dd', '', value)]);
  return [
    drawLines('', message),
    drawLines('', detail),
    pairs.length > 0 && element('dl', 'values', pairs),
    frames.length > 0 && element('div', 'frames', frames.map((frame) => `at ${frame}`).join('\n')),
    ...causes.map((cause) => element('div', 'cause', drawExplanation(cause, 'caused by'))),
  ];
}

function drawExplanation(explanation: Explanation, tag: string): Child[] {
  const { title, place, source } = explanation;
  const heading = [tag && element('span', 'tag', tag), element('b', '', title), element('span', 'place', place)];
  return [element('div', 'headline', heading), drawLines('source', source), ...drawEvidence(explanation)];
}

function drawSite({ label, shown, more }: Site): HTMLElement {
  const [first, ...repeats] = shown as [Explanation, ...Explanation[]];
  const drawRepeat = (repeat: Explanation): Child[] => [
    element('div', 'note', repeat.title === first.title ? 'and again' : `and again: ${repeat.title}`),
    ...drawEvidence(repeat),
  ];
  return element(
    'div',
    label === 'failure' ? 'site failed' : 'site warned',
    drawExplanation(first, label === 'failure' ? '' : label),
    repeats.flatMap(drawRepeat),
    more > 0 && element('div', 'note', `… and ${countText(more)} more from here`),
  );
}

function drawScreenshot(png: string): HTMLElement {
  const picture = { src: `data:image/png;base64,${png}`, alt: 'The page when the test failed' };
  return element('div', '', element('div', 'note', 'Screenshot'), Object.assign(element('img', 'screenshot'), picture));
}

export const hasRemarks = ({ sites, notes, output }: Remarks): boolean => !!(sites || notes || output);

/** The failures, warnings, notes and output of a test or file. */
export function drawRemarks({ sites, notes = [], output, screenshot }: Remarks): Child[] {
  return [
    sites && pagedList('sites', sites, SITES_AT_ONCE, drawSite),
    screenshot && drawScreenshot(screenshot),
    ...notes.map((note) => element('div', 'note', note)),
    output && element('div', 'output', element('div', 'note', 'Output'), element('div', 'code', output)),
  ];
}
