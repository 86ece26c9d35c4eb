// The bundle that a worker loads for a Vitest project.
import type { FileRun } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { VitestOptions } from '../options.js';
import { collectGroups } from './define.js';
import { builtInEnvironmentOf, createEnvironments, isForServer, setUpEnvironment } from './environment.js';
import { createChai, createVitest, defineGlobals, RUNNING } from './exports.js';
import { configOf, type Untyped } from './file.js';
import { defineValue, prepareProcess } from './process.js';
import { rulesOf } from './rules.js';
import { serverOf } from './server-client.js';
import { prepareSnapshots, serializersOf } from './snapshots.js';
import { createStyle, withOwnRules } from './style.js';
import { timeOf } from './timers.js';
import { adaptWindow, windowOptionsOf } from './window.js';

const ignore = (): void => undefined;
const HOT_METHODS = ['accept', 'prune', 'dispose', 'decline', 'invalidate', 'on', 'send'];

/** What plugins import for a page. Vitest has it do nothing (runtime/moduleRunner/moduleEvaluator.ts). */
const VITE_CLIENT = {
  injectQuery: (url: string): string => url,
  createHotContext: (): object => Object.fromEntries(HOT_METHODS.map((name) => [name, ignore])),
  updateStyle: ignore,
  removeStyle: ignore,
};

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

export function vitestAdapter({ dialect }: RunOptions): RuntimeAdapter {
  const options = dialect?.options as VitestOptions;
  const stylesFor = (ssr: boolean): Record<'vitest' | 'own', LoadingStyle> => {
    const vitest = createStyle(options, createVitest, ssr);
    return { vitest, own: withOwnRules(vitest, options) };
  };
  const [forWindow, forServer] = [stylesFor(false), stylesFor(true)];
  let restoreProcess: (() => void) | undefined;
  // The thread that talks to the server starts while this worker loads the environment.
  if (options.server) serverOf();
  return {
    modules: {
      vitest: createVitest,
      '/@vite/client': () => VITE_CLIENT,
      '@vitest/runner': () => RUNNING,
      'vitest/runtime': createEnvironments,
      ...(options.version < 5 && { 'vitest/suite': () => RUNNING, 'vitest/environments': createEnvironments }),
      ...(options.servesChai && { chai: createChai }),
    },
    style: forServer.vitest,
    styleFor: (run) => (isForServer(run) ? forServer : forWindow)[run.assignment.dialect === 'none' ? 'own' : 'vitest'],
    ignoresOnError: true,
    environmentOf: builtInEnvironmentOf,
    windowOptions: windowOptionsOf,
    takeWindow: adaptWindow,
    beginFile(run) {
      const hasVitestRules = run.setFileRules(rulesOf(run));
      if (hasVitestRules) {
        if (options.refusal) throw new Error(options.refusal);
        run.root.setOption('concurrent', configOf(run).sequence?.concurrent);
      }
      restoreProcess = prepareProcess(run, hasVitestRules);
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
