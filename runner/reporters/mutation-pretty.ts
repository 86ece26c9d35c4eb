// The report of mutants for people.
import picocolors from 'picocolors';
import { type MutantResult, type MutationReport, totalsOf } from '../protocol/mutation-report.js';
import { plural } from '../protocol/plural.js';
import { durationText } from './summary.js';
import { oneLine, titleOf } from './terminal.js';

const MOST_TESTS = 3;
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
  const list = (ids: string[] = []): string =>
    ids
      .slice(0, MOST_TESTS)
      .map((id) => titles.get(id))
      .join(', ') + (ids.length > MOST_TESTS ? ` and ${ids.length - MOST_TESTS} more` : '');
  const notesOf = ({ status, id, coveredBy, killedBy, statusReason }: MutantResult): string[] => {
    if (status === 'Survived') return [`Ran in ${list(coveredBy)}`, commandFor(id)];
    return killedBy ? [`Failed ${list(killedBy)}${statusReason ? `: ${oneLine(statusReason)}` : ''}`] : [];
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
  const { unsteady, durationMs } = report.config;
  const counts = Object.entries(VERDICTS).map(([status, word]) => ({
    count: totals[status as keyof typeof VERDICTS],
    word,
  }));
  const total = counts.reduce((sum, { count }) => sum + count, 0);
  const named = counts.filter(({ count, word }) => count > 0 || word !== VERDICTS.Pending);
  return [
    ...unsteady.map((title) => `Unsteady, so held to more proof: ${title}`),
    `Mutants: ${named.map(({ count, word }) => `${count} ${word}`).join(', ')}`,
    ...(totals.score === undefined ? [] : [`Score: ${percentText(totals.score)}`]),
    `${totals.Pending > 0 ? 'Interrupted: judged' : 'Judged'} ${plural(total - totals.Pending, 'mutant')} in ${durationText(durationMs)}`,
  ];
}

export function formatMutationPretty(report: MutationReport, look: MutationLook): string {
  const { bold, dim, green, red, yellow } = picocolors.createColors(look.hasColor);
  const blocks = shownOf(report, look).flatMap(
    ({ file, location: { start }, status, mutatorName, before, after, notes }) => {
      const color = status === 'Survived' ? red : status === 'NoCoverage' ? yellow : green;
      return [
        `${bold(color(VERDICTS[status].toUpperCase()))} ${oneLine(file)}:${start.line}:${start.column}  ${dim(mutatorName)}`,
        red(`  - ${before}`),
        green(`  + ${after}`),
        ...notes.map((note) => dim(`  ${note}`)),
        '',
      ];
    },
  );
  return `${[...blocks, ...mutationSummary(report)].join('\n')}\n`;
}
