// The bundle that a worker loads for a Vitest project.
import type { FileRun } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { VitestOptions } from '../options.js';
import { builtInEnvironmentOf, createEnvironments, isForServer, setUpEnvironment } from './environment.js';
import { createChai, createVitest, RUNNING } from './exports.js';
import { addGlobalsAndSerializers, applyRules, endLoading } from './loading.js';
import { defineValue, prepareProcess } from './process.js';
import { serverOf } from './server-client.js';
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

async function beginFile(run: FileRun, { defines }: VitestOptions): Promise<void> {
  await setUpEnvironment(run);
  process.env.SSR = 'document' in globalThis ? '' : '1';
  for (const [path, code] of Object.entries(defines)) if (!path.startsWith('import.meta.')) defineValue(path, code);
  await addGlobalsAndSerializers(run);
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
      restoreProcess = prepareProcess(run, applyRules(run));
      return beginFile(run, options);
    },
    endLoading,
    endFile(run) {
      timeOf(run).uninstall();
      restoreProcess?.();
    },
  };
}
