// The life of a frame: it runs one test file, and is thrown away.
import * as explain from '../../../../src/explain.js';
import * as core from '../../../../src/index.js';
import { createApi } from '../../../engine/api/create-api.js';
import { chooseTestsAtLines } from '../../../engine/choose-lines.js';
import { FileRun } from '../../../engine/file-run.js';
import { runFile } from '../../../engine/run-file.js';
import { finishSnapshots } from '../../../engine/snapshots/load.js';
import { unpatched } from '../../../engine/unpatched.js';
import { COUNTS_GLOBAL } from '../../../protocol/coverage-counts.js';
import { RUNNER_GLOBAL } from '../protocol.js';
import { PageActivity } from './activity.js';
import { captureConsole } from './console.js';
import { channel, installPageHost, loadFastCheck } from './host.js';
import { PageModules } from './modules.js';
import { addEventListener, NativePromise } from './originals.js';
import { page, takeScreenshot } from './page-api.js';
import { process } from './process.js';
import { bridge, callNow, setup } from './server.js';
import { failForDialog, listenForUncaught, replaceDialogs, watchNavigation } from './window-events.js';

/** A dialect in a frame. */
export interface FrameAdapter {
  /** The one whose files it can run, apart from ours. */
  dialect?: string;
  /** The modules that it serves, by specifier. */
  modules?: Record<string, () => object>;
  /** In place of failing the test. */
  onDialog?(call: string, name: string): void;
  onLateMock?(message: string): void;
  acceptsOutput?(text: string, stream: string): boolean;
  /** Takes what the server's half of the dialect sends unasked. */
  onEvent?(...given: unknown[]): void;
  beginFile?(run: FileRun, modules: PageModules): Promise<void>;
  endLoading?(run: FileRun): Promise<void>;
  endFile?(run: FileRun): void;
}

/** Each file loads its packages anew, and the first one with nothing in the browser's cache. */
const MIN_LOAD_MS = 10_000;
const USUAL_LOAD_MS = 30_000;

function createServed({ modules }: FrameAdapter): (specifier: string) => object {
  const { release, level = 1 } = setup.options;
  const made: Record<string, object | undefined> = {};
  const factories: Record<string, (() => object) | undefined> = {
    everycheck: () => ({ ...core, DEBUG: !release }),
    'everycheck/test': () => createApi(level),
    'everycheck/browser': () => ({ page }),
    'everycheck/internal/explain': () => explain,
    ...modules,
  };
  return (specifier) => {
    const name = specifier.replace(/^everycheck-core/, 'everycheck');
    made[name] ??= factories[name]?.() ?? {};
    return made[name];
  };
}

async function load(run: FileRun, adapter: FrameAdapter, modules: PageModules): Promise<void> {
  const { assignment, options, attempt } = run;
  const { dialect } = assignment;
  if (dialect !== 'none' && dialect !== adapter.dialect)
    throw new Error(`A file for ${dialect} cannot run in a browser. Import test from 'everycheck/test'.`);
  const { step } = attempt;
  const least = options.timeout === undefined ? USUAL_LOAD_MS : MIN_LOAD_MS;
  if (step?.timeout && step.timeout < least) step.setTimeout(least);
  // The document's own scripts come first.
  if (document.readyState !== 'complete') await new NativePromise((resolve) => addEventListener('load', resolve));
  if (dialect === 'none') window.focus();
  await adapter.beginFile?.(run, modules);
  await loadFastCheck();
  for (let index = 0; index < setup.urls.length; index++) await modules.load(setup.urls[index] as string);
  await adapter.endLoading?.(run);
  if (assignment.lines) unpatched(() => chooseTestsAtLines(run, ({ path, name }) => callNow('callSpans', path, name)));
}

function hitsOf(): Record<string, number[]> {
  const counts: Record<string, Float64Array> = Reflect.get(globalThis, COUNTS_GLOBAL) ?? {};
  return Object.fromEntries(Object.entries(counts).map(([file, hits]) => [file, Array.from(hits)]));
}

function refuseLateMock(message: string): never {
  throw new Error(message);
}

async function runInFrame(adapter: FrameAdapter): Promise<void> {
  const { options, assignment, takesScreenshots } = setup;
  const { onDialog = failForDialog, onLateMock = refuseLateMock } = assignment.dialect === 'none' ? {} : adapter;
  const activity = new PageActivity();
  const modules = new PageModules(onLateMock);
  const served = createServed(adapter);
  const runner = {
    served,
    env: process.env,
    mockAt: (index: number) => modules.mockAt(index),
    track: (loading: Promise<unknown>) => modules.track(loading),
    inSourceApiOf: (file: string) => (file === assignment.file ? served('vitest') : undefined),
  };
  Object.defineProperty(globalThis, RUNNER_GLOBAL, { value: runner });
  bridge.answerWith((name, given) => {
    if (name === 'namesOfServed') return Object.keys(served(given[0] as string));
    return name === 'namesOfMock' ? modules.namesOfMock(given[0] as number) : adapter.onEvent?.(...given);
  });
  installPageHost();
  activity.watch();
  listenForUncaught(activity);
  replaceDialogs(onDialog);
  captureConsole(adapter.acceptsOutput);
  const stopWatching = watchNavigation();

  const surroundings = { options, channel, activity, controlModules: () => modules };
  const run = new FileRun(
    { ...surroundings, takeScreenshot: takesScreenshots ? takeScreenshot : undefined },
    assignment,
  );
  const { isProgram } = await runFile(run, () => load(run, adapter, modules));
  adapter.endFile?.(run);
  finishSnapshots(run);
  channel.flush();
  stopWatching();
  bridge.finish({ passed: run.journal.takePassed(), isProgram, hits: unpatched(hitsOf) });
}

export function startFrame(adapter: FrameAdapter): void {
  runInFrame(adapter).catch((error) => {
    channel.flush();
    bridge.lose(`could not go on: ${error?.stack}`);
  });
}
