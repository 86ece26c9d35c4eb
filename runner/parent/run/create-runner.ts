// The runner as `everycheck/node` offers it.

import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Report, RunnerEvent } from '../../protocol/events.js';
import type { Message } from '../../protocol/messages.js';
import { type PlannedFile, plannedFilesOf } from '../../protocol/plan.js';
import { type FlagName, type FlagValues, flagsOf, flagsWith } from '../config/flags.js';
import { readKeys } from '../config/settings.js';
import type { RunPlan } from '../plan/build-plan.js';
import { isFolder } from '../plan/folders.js';
import { createReport } from '../results/report.js';
import { altersSettings, Dependencies, recordingInputs } from './dependencies.js';
import { type ListedTest, listTests } from './list-tests.js';
import { ProjectRunner } from './runner.js';

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<CamelCase<Rest>>}` : Name;
type OneOrMore<Value> = Value extends (infer Item)[] ? Item | Item[] : Value;

/** The folder of the project, and any of the keys that package.json may have under `"everycheck"`. */
export type RunnerOptions = { root?: string; cache?: boolean } & {
  [Name in FlagName as Name | CamelCase<Name>]?: OneOrMore<FlagValues[Name]>;
};

export interface FileChoice {
  /** Files, folders and globs, counted from the root. Without them, all files are meant. */
  paths?: string[] | undefined;
}

export interface RunChoice extends FileChoice {
  /** The tests to run, in this order. */
  ids?: string[] | undefined;
  /**
   * Run only the files that these changed paths reach, as watch mode would. `true` runs all that are chosen. Either way
   * the runner notes what each file reads, which is how it knows next time.
   */
  changes?: true | string[] | undefined;
  /** Cancels the run, which then resolves to the report of what it had done. */
  signal?: AbortSignal | undefined;
  onEvent?: ((event: RunnerEvent) => void) | undefined;
}

export interface Runner {
  /** Says what would run, where and by whose rules. It runs no test code. */
  plan(choice?: FileChoice): Promise<{ files: PlannedFile[] }>;
  /** Loads the files, and names their tests without running them. */
  list(choice?: FileChoice): Promise<ListedTest[]>;
  /** Resolves to the JSON report. Runs that overlap take turns. */
  run(choice?: RunChoice): Promise<Report>;
  /** Cancels any run, and resolves when no worker is left. */
  close(): Promise<void>;
}

function flagsFor(keys: object): FlagValues {
  const given = readKeys(keys, 'the options of createRunner');
  const forCommand = flagsWith(({ isForCommand }) => !!isForCommand);
  const usable = flagsOf('test').map(([name]) => name);
  const refused = (Object.keys(given) as FlagName[]).find(
    (name) => forCommand.includes(name) || !usable.includes(name),
  );
  if (refused) throw new UsageError(`"${refused}" is a setting of the command, and no option of createRunner`);
  // package.json may have these for the command.
  return { list: false, plan: false, watch: false, 'inspect-brk': false, ...given };
}

/** A listener's error must not leave a run half done, so it is kept until the run is over. */
async function runGuarded(
  runner: ProjectRunner,
  plan: RunPlan,
  { signal, onEvent }: RunChoice,
  onMessage?: (files: string[], message: Message) => void,
): Promise<Report> {
  const errors: unknown[] = [];
  const emit = (event: RunnerEvent): void => {
    try {
      onEvent?.(structuredClone(event));
    } catch (error) {
      errors.push(error);
    }
  };
  for (const text of plan.notes) emit({ type: 'note', text });
  if (plan.output) emit({ type: 'output', text: plan.output });
  const { report } = await runner.run(plan, { signal, onEvent: onEvent && emit, onMessage });
  emit({ type: 'run-end', report });
  if (errors.length > 0) throw errors[0];
  return JSON.parse(JSON.stringify(report));
}

/** Runs the files of a plan that the changes reach, and records their inputs. */
async function runReached(
  runner: ProjectRunner,
  plan: RunPlan,
  choice: RunChoice,
  dependencies: Dependencies,
): Promise<Report> {
  const changes = Array.isArray(choice.changes) ? choice.changes.map((path) => resolve(plan.root, path)) : undefined;
  const hasNewSettings = !!changes && altersSettings(plan, changes);
  if (hasNewSettings) await runner.restart();
  const files = changes && !hasNewSettings ? dependencies.affected(plan.files, changes) : plan.files;
  if (files.length === 0 && plan.files.length > 0) return createReport([], 0, { allowsEmpty: true });
  for (const { file, ids } of files) dependencies.begin(resolve(plan.root, file), !!ids);
  return runGuarded(runner, recordingInputs({ ...plan, files }), choice, (tests, message) => {
    for (const test of tests) dependencies.record(test, message);
  });
}

/**
 * Makes a runner for a project. It writes nothing to stdout or stderr, and keeps its workers until `close`.
 *
 * @example
 * const runner = await createRunner({ root: 'shop', timeout: 1000 });
 * const report = await runner.run({ paths: ['cart.test.ts'] });
 * await runner.close();
 */
export async function createRunner({ root = '.', ...keys }: RunnerOptions = {}): Promise<Runner> {
  if (typeof root !== 'string' || !isFolder(resolve(root))) throw new UsageError(`the root ${root} is no folder`);
  const folder = realpathSync.native(root);
  const request = {
    command: 'test',
    flags: flagsFor(keys),
    operands: [],
    workingFolder: folder,
    root: folder,
  } as const;
  const runner = new ProjectRunner({ ...request, operands: [] }, { keepsWorkers: true });
  const planPaths = async (paths: string[] | undefined, flags?: FlagValues, signal?: AbortSignal): Promise<RunPlan> => {
    const plan = await runner.plan({ operands: paths, flags }, signal);
    const profiles = plan.profiles.map((own) => ({ ...own, options: { ...own.options, keepsCompared: true } }));
    return { ...plan, profiles, files: paths?.length === 0 ? [] : plan.files };
  };
  const dependencies = new Dependencies(folder);
  return {
    plan: async ({ paths } = {}) => ({ files: plannedFilesOf(await planPaths(paths)) }),
    list: async ({ paths } = {}) => listTests(runner, await planPaths(paths, { list: true })),
    async run(choice = {}) {
      const { paths, ids, changes, signal } = choice;
      if (paths && ids) throw new UsageError('run takes paths or ids, and not both');
      const wasOpen = !runner.isClosed;
      try {
        const plan = await (ids?.length
          ? planPaths(undefined, { id: ids }, signal)
          : planPaths(ids ?? paths, {}, signal));
        return await (changes ? runReached(runner, plan, choice, dependencies) : runGuarded(runner, plan, choice));
      } catch (error) {
        // Cancelling has ended the process that was reading the configuration.
        if (wasOpen && (runner.isClosed || signal?.aborted) && error instanceof UsageError)
          return createReport([], 0, { stopped: { reason: 'signal', files: [] } });
        throw error;
      }
    },
    close: () => runner.close(),
  };
}
