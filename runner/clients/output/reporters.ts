// Builds the reporters that a run asks for, and feeds them its events.

import { resolve } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../api.js';
import type { Report, Reporter, RunEvent } from '../../protocol/events.js';
import { formatCsv } from '../../reporters/csv.js';
import { createDot } from '../../reporters/dot.js';
import { formatGithub } from '../../reporters/github.js';
import { formatJson } from '../../reporters/json.js';
import { formatJunit } from '../../reporters/junit.js';
import { createPretty, type PrettyOptions } from '../../reporters/pretty.js';
import { formatTap } from '../../reporters/tap.js';
import type { Output } from '../../reporters/terminal.js';
import type { ForeignConfig } from './foreign.js';
import { fileOutput, standardOutput } from './streams.js';
import { importReporter } from './user-reporter.js';

type Factory = (output: Output, options: PrettyOptions) => Reporter;

const loadHtml = lazily<typeof import('../../reporters/html/index.js')>(bundlePath('html-report'));

function atEnd(format: (report: Report, options: PrettyOptions) => string): Factory {
  return (output, options) => (event) => event.type === 'run-end' && output.write(format(event.report, options));
}

const BUILT_IN = new Map<string, Factory>([
  ['pretty', createPretty],
  ['dot', createDot],
  ['tap', atEnd(formatTap)],
  ['junit', atEnd(formatJunit)],
  ['json', atEnd(formatJson)],
  ['csv', atEnd(formatCsv)],
  ['github', atEnd(formatGithub)],
  ['html', atEnd((report, options) => loadHtml().formatHtml(report, options))],
]);

export interface Reporters {
  emit(event: RunEvent): void;
  /** Waits for reporters that are asynchronous. Returns whether all of them worked. */
  finish(report: Report): Promise<boolean>;
  /** Whether stdout is for a program to read, so that nothing else may be written there. */
  ownsStdout: boolean;
  /** Prints beside the reports. */
  note(text: string): void;
}

interface Wanted {
  name: string;
  file: string | undefined;
}

function wantedOf(values: string[], folder: string): Wanted[] {
  const wanted = values.map((text) => {
    const [, name = '', file] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    if (name === '' || file === '') throw new UsageError(`--reporter takes NAME or NAME=FILE, not "${text}"`);
    return { name, file: file && resolve(folder, file) };
  });
  const doubled = wanted.find(({ file }, index) => file && wanted.findIndex((other) => other.file === file) < index);
  if (doubled) throw new UsageError(`two reporters would write to ${doubled.file}`);
  return wanted.every(({ file }) => file) ? [...wanted, { name: 'pretty', file: undefined }] : wanted;
}

/** `imported` are the reporters that other runners' configurations ask for. */
export async function createReporters(
  settings: Settings,
  { rerun, imported = [] }: { rerun?: PrettyOptions['rerun']; imported?: ForeignConfig[] } = {},
): Promise<Reporters> {
  const { root, verbose, quiet } = settings;
  const folder = settings.folderOf('reporter');
  const foreign = imported.length > 0 ? (await import('./foreign.js')).foreignReporters(imported) : undefined;
  const wanted = wantedOf(settings.reporter ?? foreign?.ours ?? [], folder);
  const factories: Factory[] = [];
  for (const { name } of wanted)
    factories.push(BUILT_IN.get(name) ?? (await importReporter(name, folder, [...BUILT_IN.keys()])));
  const files = wanted.map(({ file }) => (file ? fileOutput(file) : undefined));
  const isStdoutOurs = wanted.some(({ name, file }) => !file && !['pretty', 'dot', 'github'].includes(name));
  const ownsStdout = isStdoutOurs || !!foreign?.ownsStdout;
  const shared = (): Output => (ownsStdout && !isStdoutOurs ? fileOutput('/dev/stderr') : standardOutput());
  const reporters = factories.map((create, index) => create(files[index] ?? shared(), { root, verbose, quiet, rerun }));
  const broken = new Set<number>();
  const pending = new Map<number, Promise<unknown>>();
  const complain = (index: number, error: unknown): void => {
    if (!broken.has(index))
      process.stderr.write(`everycheck: the reporter ${wanted[index]?.name} failed: ${(error as Error)?.message}\n`);
    broken.add(index);
  };

  return {
    ownsStdout,
    note: (text) => void (ownsStdout ? process.stderr : standardOutput()).write(text),
    emit(event) {
      reporters.forEach((reporter, index) => {
        try {
          // A user's reporter gets a copy, so that it cannot change what the others see.
          const own = BUILT_IN.has(wanted[index]?.name as string) ? event : structuredClone(event);
          const result = pending.get(index)?.then(() => reporter(own)) ?? reporter(own);
          if (result instanceof Promise)
            pending.set(
              index,
              result.catch((error) => complain(index, error)),
            );
        } catch (error) {
          complain(index, error);
        }
      });
    },
    async finish(report) {
      await Promise.all(pending.values());
      for (const file of files) file?.close?.();
      const isForeignFine = (await foreign?.finish(report, root, isStdoutOurs)) ?? true;
      return broken.size === 0 && isForeignFine;
    },
  };
}
