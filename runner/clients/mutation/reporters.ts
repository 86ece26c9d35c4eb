import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../api.js';
import { type MutationReport, totalsOf } from '../../protocol/mutation-report.js';
import { formatMutationGithub } from '../../reporters/mutation-github.js';
import { formatMutationHtml } from '../../reporters/mutation-html.js';
import { formatMutationPretty, type MutationLook, percentText } from '../../reporters/mutation-pretty.js';
import { fileOutput, standardOutput } from '../output/streams.js';

const FORMATS = new Map<string, (report: MutationReport, look: MutationLook) => string>([
  ['pretty', formatMutationPretty],
  ['github', formatMutationGithub],
  ['html', formatMutationHtml],
  ['json', (report) => `${JSON.stringify(report)}\n`],
]);

export interface MutationReporters {
  /** Whether stdout is for a program to read, so that nothing else may be written there. */
  ownsStdout: boolean;
  /** Writes the reports, and gives the exit status. Unless `isEmptyAllowed`, no mutants at all fail `--min-score`. */
  finish(report: MutationReport, isEmptyAllowed: boolean): number;
}

/** Whether the user has said that a change may hold nothing to mutate, as one to the docs does. */
export function mayBeEmpty({ changed, flags }: Settings, { config }: MutationReport): boolean {
  return !!changed && !!flags['allow-empty'] && !config.leftOut?.length;
}

function complaintOf(
  report: MutationReport,
  minScore: number | undefined,
  isEmptyAllowed: boolean,
): string | undefined {
  const { score, Pending } = totalsOf(report);
  if (minScore === undefined) return undefined;
  if (score !== undefined)
    return score < minScore ? `the score of ${percentText(score)} is below --min-score ${minScore}` : undefined;
  if (Pending > 0 || isEmptyAllowed) return undefined;
  return `there are no mutants, so --min-score ${minScore} is not met; with --changed, --allow-empty accepts that`;
}

/** Opens the reports that were asked for. Those in package.json are for the tests, and must not be overwritten. */
export function openReporters(settings: Settings, commandFor: MutationLook['commandFor']): MutationReporters {
  const { root, verbose, quiet, flags, 'min-score': minScore } = settings;
  const wanted = (flags.reporter ?? []).map((text) => {
    const [, name = '', file] = /^([^=]*)(?:=(.+))?$/s.exec(text) ?? [];
    if (!FORMATS.has(name))
      throw new UsageError(`for mutants --reporter takes ${[...FORMATS.keys()].join(', ')}, not "${text}"`);
    return { name, file: file && resolve(settings.folderOf('reporter'), file) };
  });
  const doubled = wanted.find(({ file }, index) => file && wanted.findIndex((other) => other.file === file) < index);
  if (doubled) throw new UsageError(`two reporters would write to ${doubled.file}`);
  if (wanted.every(({ file }) => file)) wanted.push({ name: 'pretty', file: undefined });
  const opened = wanted.map(({ name, file }) => ({ name, output: file ? fileOutput(file) : standardOutput() }));

  return {
    ownsStdout: wanted.some(({ name, file }) => !file && (name === 'json' || name === 'html')),
    finish(report, isEmptyAllowed) {
      for (const { name, output } of opened) {
        const look = { root, hasColor: output.hasColor, verbose: verbose || !!settings.mutant, quiet, commandFor };
        output.write(FORMATS.get(name)?.(report, look) as string);
      }
      const complaint = complaintOf(report, minScore, isEmptyAllowed);
      if (complaint) process.stderr.write(`everycheck: ${complaint}\n`);
      return complaint || totalsOf(report).Pending > 0 ? 1 : 0;
    },
  };
}
