// Builds the reporters that a run asks for, and feeds them its events.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isTypeScript, resolveModule } from '../../src/project/resolve.js';
import type { Settings } from '../cli/settings.js';
import { suggestion } from '../cli/suggest.js';
import { UsageError } from '../cli/usage-error.js';
import type { Report, Reporter, RunEvent } from '../events.js';
import { registerUrl } from '../installation.js';
import { formatCsv } from './csv.js';
import { formatGithub } from './github.js';
import { formatJson } from './json.js';
import { formatJunit } from './junit.js';
import { fileOutput, standardOutput } from './outputs.js';
import { createPretty, type PrettyOptions } from './pretty.js';
import { formatTap } from './tap.js';
import type { Output } from './terminal.js';

type Factory = (output: Output, options: PrettyOptions) => Reporter;

function atEnd(format: (report: Report, root: string) => string): Factory {
  return (output, { root }) =>
    (event) =>
      event.type === 'run-end' && output.write(format(event.report, root));
}

const BUILT_IN = new Map<string, Factory>([
  ['pretty', createPretty],
  ['tap', atEnd(formatTap)],
  ['junit', atEnd(formatJunit)],
  ['json', atEnd(formatJson)],
  ['csv', atEnd(formatCsv)],
  ['github', atEnd(formatGithub)],
]);

async function importFactory(name: string, folder: string): Promise<Factory> {
  const importer = resolve(folder, 'package.json');
  const file = resolveModule(resolve(folder, name), importer, 'import') ?? resolveModule(name, importer, 'import');
  if (!file) {
    const names = [...BUILT_IN.keys()];
    throw new UsageError(
      `no reporter is called ${name}${suggestion(name, names) || `; there are ${names.join(', ')}, or a module's path`}`,
    );
  }
  let exported: unknown;
  try {
    if (isTypeScript(file)) await import(registerUrl());
    exported = (await import(pathToFileURL(file).href)).default;
  } catch (error) {
    throw new UsageError(`the reporter ${name} could not be loaded: ${(error as Error)?.message}`);
  }
  // Compiled CommonJS keeps its default export one level down.
  const factory = (exported as { default?: unknown } | undefined)?.default ?? exported;
  const complaint = `the reporter ${name} must export by default a function (output) => (event) => { ... }`;
  return (output) => {
    let reporter: unknown;
    try {
      reporter = (factory as (output: Output) => unknown)(output);
    } catch (error) {
      throw new UsageError(`${complaint}: ${(error as Error)?.message}`);
    }
    if (typeof reporter !== 'function') throw new UsageError(complaint);
    return reporter as Reporter;
  };
}

export interface Reporters {
  emit(event: RunEvent): void;
  /** Waits for reporters that are asynchronous. Returns whether all of them worked. */
  finish(): Promise<boolean>;
  /** Whether stdout is for a program to read, so that nothing else may be written there. */
  ownsStdout: boolean;
}

export async function createReporters(settings: Settings, rerun?: PrettyOptions['rerun']): Promise<Reporters> {
  const { root, verbose, quiet } = settings;
  const folder = settings.folderOf('reporter');
  const wanted = (settings.reporter ?? []).map((text) => {
    const [, name = '', file] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    if (name === '' || file === '') throw new UsageError(`--reporter takes NAME or NAME=FILE, not "${text}"`);
    return { name, file: file && resolve(folder, file) };
  });
  const doubled = wanted.find(({ file }, index) => file && wanted.findIndex((other) => other.file === file) < index);
  if (doubled) throw new UsageError(`two reporters would write to ${doubled.file}`);
  if (wanted.every(({ file }) => file)) wanted.push({ name: 'pretty', file: undefined });

  const factories: Factory[] = [];
  for (const { name } of wanted) factories.push(BUILT_IN.get(name) ?? (await importFactory(name, folder)));
  const reporters = wanted.map(({ file }, index) =>
    (factories[index] as Factory)(file ? fileOutput(file) : standardOutput(), { root, verbose, quiet, rerun }),
  );
  const broken = new Set<number>();
  const pending = new Map<number, Promise<unknown>>();
  const complain = (index: number, error: unknown): void => {
    if (!broken.has(index))
      process.stderr.write(`everycheck: the reporter ${wanted[index]?.name} failed: ${(error as Error)?.message}\n`);
    broken.add(index);
  };

  return {
    ownsStdout: wanted.some(({ name, file }) => !file && name !== 'pretty' && name !== 'github'),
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
    async finish() {
      await Promise.all(pending.values());
      return broken.size === 0;
    },
  };
}
