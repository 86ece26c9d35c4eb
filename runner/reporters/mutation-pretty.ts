// The report of mutants for people.
import picocolors from 'picocolors';
import { groupBy } from '../protocol/group-by.js';
import { type MutantResult, type MutationReport, totalsOf } from '../protocol/mutation-report.js';
import { plural } from '../protocol/plural.js';
import { durationText } from './summary.js';
import { oneLine, titleOf } from './terminal.js';

const MAX_TESTS = 3;
/** More mutants of a file that no test reaches would bury its survivors, so only their lines are given. */
const MAX_UNREACHED = 5;
const WIDEST_DIFF = 110;
const LEAD = 30;

export const VERDICTS: Record<MutantResult['status'], string> = {
  Killed: 'killed',
  Timeout: 'timed out',
  Survived: 'survived',
  NoCoverage: 'not covered',
  Pending: 'not run',
};

export interface MutationLook {
  root: string;
  hasColor: boolean;
  /** Show the mutants that were noticed too. */
  verbose?: boolean | undefined;
  /** Show only the survivors, and not what no test reaches. */
  quiet?: boolean | undefined;
  commandFor(id: string): string;
}

/** A mutant, with the words that describe it. */
export interface Shown extends MutantResult {
  file: string;
  before: string;
  after: string;
  /** Who ran or killed it, and the command that runs it alone. */
  notes: string[];
}

/** A mutant's lines as one, before and after, cut to the part around the change. */
function diffOf(
  { location: { start, end }, replacement }: MutantResult,
  lines: string[],
): { before: string; after: string } {
  const own = lines.slice(start.line - 1, end.line);
  const changed = own[0]?.slice(0, start.column - 1) + replacement + own.at(-1)?.slice(end.column - 1);
  const [before = '', after = ''] = [own.join('\n'), changed].map((text) =>
    oneLine(text.replace(/\s*\n\s*/g, ' ').trim()),
  );
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const from = same > WIDEST_DIFF - LEAD ? same - LEAD : 0;
  const cut = (text: string): string =>
    `${from > 0 ? '…' : ''}${text.slice(from, from + WIDEST_DIFF)}${text.length > from + WIDEST_DIFF ? '…' : ''}`;
  return { before: cut(before), after: cut(after) };
}

/** The mutants that a reader is shown, by file and in order. */
export function shownOf({ files, testFiles }: MutationReport, { verbose, quiet, commandFor }: MutationLook): Shown[] {
  const titles = new Map(
    Object.entries(testFiles).flatMap(([file, { tests }]) =>
      tests.map(({ id, name }) => [id, titleOf({ file, name })]),
    ),
  );
  const notesOf = ({ status, id, coveredBy = [], killedBy = [], statusReason }: MutantResult): string[] => {
    const reason = statusReason ? `: ${oneLine(statusReason)}` : '';
    if (status !== 'Survived') return killedBy.map((test) => `Failed ${titles.get(test)}${reason}`);
    const tests = coveredBy.slice(0, MAX_TESTS).map((test) => titles.get(test));
    if (coveredBy.length > MAX_TESTS) tests.push(`and ${coveredBy.length - MAX_TESTS} more`);
    return [...tests.map((title, index) => `${index === 0 ? 'Ran in' : '      '} ${title}`), commandFor(id)];
  };
  const isShown = ({ status }: MutantResult): boolean =>
    status === 'Survived' || (status === 'NoCoverage' ? !quiet : status !== 'Pending' && !!verbose);
  return Object.entries(files).flatMap(([file, { source, mutants }]) => {
    const lines = source.split(/\r\n?|[\n\u2028\u2029]/);
    return mutants
      .filter(isShown)
      .map((mutant) => ({ ...mutant, file, ...diffOf(mutant, lines), notes: notesOf(mutant) }));
  });
}

/** Rounded down, so that a score below a minimum never looks like it. */
export function percentText(score: number): string {
  return `${Math.floor(score * 10 + 1e-9) / 10}%`;
}

export function mutationSummary(report: MutationReport): string[] {
  const totals = totalsOf(report);
  const { unsteady, leftOut = [], durationMs } = report.config;
  const counts = Object.entries(VERDICTS).map(([status, word]) => ({
    count: totals[status as keyof typeof VERDICTS],
    word,
  }));
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  const cached = Object.values(report.files).flatMap(({ mutants }) => mutants.filter((each) => each.cached)).length;
  const named = counts.filter(({ count, word }) => count > 0 || word !== VERDICTS.Pending);
  return [
    ...leftOut.map((file) => `Left out, since scripts in components are not mutated: ${oneLine(file)}`),
    ...unsteady.map((title) => `Flaky, so its kills needed more runs: ${title}`),
    `Mutants: ${named.map(({ count, word }) => `${count} ${word}`).join(', ')}`,
    ...(totals.score === undefined ? [] : [`Score: ${percentText(totals.score)}`]),
    ...(cached > 0 ? [`Cached: ${cached} of ${plural(total, 'mutant')}`] : []),
    `${totals.Pending > 0 ? 'Interrupted: judged' : 'Judged'} ${plural(total - totals.Pending - cached, 'mutant')} in ${durationText(durationMs)}`,
  ];
}

/** The lines on which some mutants begin, as in "3, 7-9". */
function linesText(mutants: Shown[]): string {
  const lines = new Set(mutants.map(({ location }) => location.start.line));
  const runs = [...lines]
    .sort((left, right) => left - right)
    .flatMap((first) => {
      let last = first;
      if (lines.has(first - 1)) return [];
      while (lines.has(last + 1)) last++;
      return last > first ? `${first}-${last}` : `${first}`;
    });
  return `${lines.size > 1 ? 'lines' : 'line'} ${runs.join(', ')}`;
}

export function formatMutationPretty(report: MutationReport, look: MutationLook): string {
  const { bold, dim, green, red, yellow } = picocolors.createColors(look.hasColor);
  const labelOf = (status: Shown['status']): string =>
    bold((status === 'Survived' ? red : status === 'NoCoverage' ? yellow : green)(VERDICTS[status].toUpperCase()));
  const blockOf = ({ file, location: { start }, status, mutatorName, before, after, notes }: Shown): string[] => [
    `${labelOf(status)} ${oneLine(file)}:${start.line}:${start.column}  ${dim(mutatorName)}`,
    red(`  - ${before}`),
    green(`  + ${after}`),
    ...notes.map((note) => dim(`  ${note}`)),
    '',
  ];
  const blocks = [...groupBy(shownOf(report, look), ({ file }) => file)].flatMap(([file, mutants]) => {
    const unreached = mutants.filter(({ status }) => status === 'NoCoverage');
    if (look.verbose || unreached.length <= MAX_UNREACHED) return mutants.flatMap(blockOf);
    const summary = `${labelOf('NoCoverage')} ${oneLine(file)}: ${unreached.length} mutants, on ${linesText(unreached)}`;
    return [...mutants.filter(({ status }) => status !== 'NoCoverage').flatMap(blockOf), summary, ''];
  });
  return `${[...blocks, ...mutationSummary(report)].join('\n')}\n`;
}
