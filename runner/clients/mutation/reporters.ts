import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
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
  /** Writes the reports, and gives the exit status. */
  conclude(report: MutationReport): number;
}

/** Opens the reports that were asked for. Those in package.json are for the tests, and must not be overwritten. */
export function openReporters(settings: Settings, commandFor: MutationLook['commandFor']): MutationReporters {
  const { root, verbose, quiet, flags, 'min-score': least } = settings;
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
    conclude(report) {
      for (const { name, output } of opened) {
        const look = { root, hasColor: output.hasColor, verbose: verbose || !!settings.mutant, quiet, commandFor };
        output.write(FORMATS.get(name)?.(report, look) as string);
      }
      const { score, Pending } = totalsOf(report);
      const isLow = least !== undefined && score !== undefined && score < least;
      if (isLow) process.stderr.write(`everycheck: the score of ${percentText(score)} is below --min-score ${least}\n`);
      return isLow || Pending > 0 ? 1 : 0;
    },
  };
}
