// The bundle that a worker loads for a Vitest project.
import { runInThisContext } from 'node:vm';
import type { FileRun } from '../../../engine/file-run.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { VitestOptions } from '../options.js';
import { collectGroups, dialectOf } from './define.js';
import { builtInEnvironmentOf, createEnvironments, setUpEnvironment } from './environment.js';
import { createChai, createVitest, defineGlobals, RUNNING } from './exports.js';
import { configOf, type Untyped } from './file.js';
import { ServerClient } from './server-client.js';
import { serializersOf } from './snapshots.js';
import { createStyle } from './style.js';
import { timeOf } from './timers.js';
import { adaptWindow, windowOptionsOf } from './window.js';

/** Vitest ends a file's timers with the file. Those that are due this soon may yet fail their test. */
const TIMERS_AWAITED_MS = 100;

/** Gives a global, or a field below one, the value of an expression. */
function defineValue(path: string, code: string): void {
  const keys = path.split('.');
  const last = keys.pop() as string;
  let holder: Untyped = globalThis;
  for (const key of keys) {
    holder[key] ??= {};
    holder = holder[key];
  }
  const evaluate = (): unknown => runInThisContext(`(${code})`, { filename: `define ${path}` });
  const set = (value: unknown): unknown =>
    Object.defineProperty(holder, last, { value, writable: true, configurable: true, enumerable: true });
  // A name may mean nothing yet, or something else later.
  if (/^[\w$.]+$/.test(code) && !/^(\d|true$|false$|null$)/.test(code))
    Object.defineProperty(holder, last, { get: evaluate, set, configurable: true });
  else set(evaluate());
}

async function beginFile(
  run: FileRun,
  { globals, defines, serializers, loadTimeout, refusal }: VitestOptions,
): Promise<void> {
  if (refusal) throw new Error(refusal);
  const { step } = run.attempt;
  if (step?.timeout && step.timeout < loadTimeout) step.setTimeout(loadTimeout);
  // Suites keep their ports and databases apart by these.
  process.env.VITEST_POOL_ID = process.env.EVERYCHECK_WORKER ?? '1';
  process.env.VITEST_WORKER_ID = process.env.VITEST_POOL_ID;
  await setUpEnvironment(run);
  run.activity.dropsTimersAfter = TIMERS_AWAITED_MS;
  run.root.dialect = dialectOf(run);
  run.root.options.concurrent = configOf(run).sequence?.concurrent;
  process.env.SSR = 'document' in globalThis ? '' : '1';
  for (const [path, code] of Object.entries(defines)) defineValue(path, code);
  if (globals) defineGlobals(run);
  for (const file of serializers) {
    const exports: Untyped = await run.modules?.actual(file, file).import();
    if (!exports.default?.test) throw new Error(`The snapshot serialiser ${file} must be its default export.`);
    serializersOf(run).unshift(exports.default);
  }
}

export function vitestLayer({ dialect }: RunOptions): RuntimeAdapter {
  const options = dialect?.options as VitestOptions;
  const server = options.server && new ServerClient();
  const forWindow = createStyle(options, createVitest, server, false);
  const forServer = createStyle(options, createVitest, server, true);
  return {
    modules: {
      vitest: createVitest,
      'vitest/suite': () => RUNNING,
      'vitest/environments': createEnvironments,
      ...(options.servesChai && { chai: createChai }),
    },
    style: forServer,
    ignoresOnError: true,
    styleFor: (run) => (builtInEnvironmentOf(run) === 'node' ? forServer : forWindow),
    environmentOf: builtInEnvironmentOf,
    windowOptions: windowOptionsOf,
    takeWindow: adaptWindow,
    beginFile: (run) => beginFile(run, options),
    async endLoading(run) {
      await collectGroups(run, run.root);
      if (run.root.children.length === 0 && !configOf(run).passWithNoTests)
        throw new Error(`No test suite found in file ${run.name}`);
    },
    endFile: (run) => timeOf(run).uninstall(),
  };
}
