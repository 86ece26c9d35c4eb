// The bundle that a worker loads for a Vitest project.
import { runInThisContext } from 'node:vm';
import type { FileRun } from '../../../engine/index.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { VitestOptions } from '../options.js';
import { interceptConsole } from './console.js';
import { collectGroups } from './define.js';
import { builtInEnvironmentOf, createEnvironments, setUpEnvironment } from './environment.js';
import { createChai, createVitest, defineGlobals, RUNNING } from './exports.js';
import { configOf, type Untyped } from './file.js';
import { rulesOf } from './rules.js';
import { serverOf } from './server-client.js';
import { prepareSnapshots, serializersOf } from './snapshots.js';
import { createStyle } from './style.js';
import { timeOf } from './timers.js';
import { adaptWindow, windowOptionsOf } from './window.js';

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

function forbidChdir(): never {
  const error = new TypeError("process.chdir() is not supported in workers. Set Vitest's option pool to 'forks'.");
  throw Object.assign(error, { code: 'ERR_WORKER_UNSUPPORTED_OPERATION' });
}

/** Makes the process look like a worker of Vitest's. Returns the function that undoes what isolation would not. */
function prepareProcess(run: FileRun, { usesThreads, interceptsConsole }: VitestOptions): () => void {
  // Suites keep their ports and databases apart by these.
  process.env.VITEST_POOL_ID = process.env.EVERYCHECK_WORKER ?? '1';
  process.env.VITEST_WORKER_ID = process.env.VITEST_POOL_ID;
  const { chdir } = process;
  if (usesThreads && run.root.rules === rulesOf(run)) process.chdir = forbidChdir;
  const restoreConsole = interceptsConsole ? interceptConsole(run) : undefined;
  return () => {
    process.chdir = chdir;
    restoreConsole?.();
  };
}

async function beginFile(run: FileRun, { globals, defines, serializers, loadTimeout }: VitestOptions): Promise<void> {
  const { step } = run.attempt;
  if (step?.timeout && step.timeout < loadTimeout) step.setTimeout(loadTimeout);
  await setUpEnvironment(run);
  process.env.SSR = 'document' in globalThis ? '' : '1';
  for (const [path, code] of Object.entries(defines)) if (!path.startsWith('import.meta.')) defineValue(path, code);
  if (globals) defineGlobals(run);
  for (const file of serializers) {
    const exports: Untyped = await run.modules?.actual(file, file).import();
    if (!exports.default?.test) throw new Error(`The snapshot serialiser ${file} must be its default export.`);
    serializersOf(run).unshift(exports.default);
  }
}

export function vitestLayer({ dialect }: RunOptions): RuntimeAdapter {
  const options = dialect?.options as VitestOptions;
  const [forWindow, forServer] = [createStyle(options, createVitest, false), createStyle(options, createVitest, true)];
  let restoreProcess: (() => void) | undefined;
  // The thread that talks to the server starts while this worker loads the environment.
  if (options.server) serverOf();
  return {
    modules: {
      vitest: createVitest,
      'vitest/runtime': createEnvironments,
      ...(options.version < 5 && { 'vitest/suite': () => RUNNING, 'vitest/environments': createEnvironments }),
      ...(options.servesChai && { chai: createChai }),
    },
    style: forServer,
    styleFor: (run) => (builtInEnvironmentOf(run) === 'node' ? forServer : forWindow),
    ignoresOnError: true,
    environmentOf: builtInEnvironmentOf,
    windowOptions: windowOptionsOf,
    takeWindow: adaptWindow,
    beginFile(run) {
      if (run.setFileRules(rulesOf(run))) {
        if (options.refusal) throw new Error(options.refusal);
        run.root.setOption('concurrent', configOf(run).sequence?.concurrent);
      }
      restoreProcess = prepareProcess(run, options);
      return beginFile(run, options);
    },
    async endLoading(run) {
      await collectGroups(run, run.root);
      if (run.root.rules !== rulesOf(run)) return;
      if (run.root.children.length === 0 && !configOf(run).passWithNoTests)
        throw new Error(`No test suite found in file ${run.name}`);
      prepareSnapshots(run);
    },
    endFile(run) {
      timeOf(run).uninstall();
      restoreProcess?.();
    },
  };
}
