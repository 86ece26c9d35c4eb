// Loads the client of the project's own @vitest/browser, and gives it the globals that it expects of Vitest's page
// (client/tester/state.ts and tester.ts there).
import { currentScope, type FileRun, offTheClock, type Scope, unsupported } from '../../../engine/index.js';
import type { PageModules } from '../../../hosts/browser/page/modules.js';
import { clearTimeout, now, setTimeout } from '../../../hosts/browser/page/originals.js';
import { bridge, call, callNow } from '../../../hosts/browser/page/server.js';
import type { ClientSetup } from '../browser/setup.js';
import { createVitest } from '../runtime/exports.js';
import { type Callback, configOf, libraryOf, optionsOf, type Untyped } from '../runtime/file.js';
import { rulesOf } from '../runtime/rules.js';
import { runAttempt } from '../runtime/run-test.js';
import { currentTask } from '../runtime/task.js';
import { META_ENV } from './replacements.js';

/** An action gives up this long before its test would, so that its error is the one that is shown. */
const MARGIN_MS = 100;

const TIMERS = {
  setTimeout,
  clearTimeout,
  setInterval: setInterval.bind(window),
  clearInterval: clearInterval.bind(window),
};

const cdpListeners: { event: string; listener: Callback; isOnce: boolean }[] = [];

const cdp = {
  send: (method: string, parameters?: object) => call('sendCdp', [method, parameters]),
  on(event: string, listener: Callback, isOnce = false) {
    cdpListeners.push({ event, listener, isOnce });
    void call('listenToCdp', [event]);
    return cdp;
  },
  once: (event: string, listener: Callback) => cdp.on(event, listener, true),
  off(event: string, listener: Callback) {
    const index = cdpListeners.findIndex((each) => each.event === event && each.listener === listener);
    if (index >= 0) cdpListeners.splice(index, 1);
    return cdp;
  },
};

export function takeCdpEvent(name: unknown, payload: unknown): void {
  for (const { event, listener, isOnce } of cdpListeners.filter(({ event }) => event === name)) {
    if (isOnce) cdp.off(event, listener);
    listener(structuredClone(payload));
  }
}

const preparedCommands = new Set<string>();

async function triggerCommand(name: string, given: unknown[], error?: Error): Promise<unknown> {
  // The server loads Vitest's packages for the first command, which must not use up that test's time.
  if (!preparedCommands.has(name)) offTheClock(currentScope().run, () => callNow('prepareCommand', name));
  preparedCommands.add(name);
  return call('command', [name, given.filter((each) => each !== undefined)], error);
}

function remainingTime(): number | undefined {
  const { step } = currentScope().attempt;
  return step?.timeout ? step.remaining : undefined;
}

/** An action waits for its element for as long as the test has left. Vitest 5 asks `_deadline`, and the others the rest. */
const RUNNER = {
  get _currentTaskStartTime() {
    return now();
  },
  get _currentTaskTimeout() {
    return remainingTime();
  },
  get _deadline() {
    const ms = remainingTime();
    const derive = (): number => Math.max(Math.floor(ms ?? 0) - MARGIN_MS, 1);
    return ms === undefined ? undefined : { derive, track: (_: string, work: unknown) => work };
  },
};

/** `page.viewport` asks Vitest's top document by this channel. */
function answerViewport(sessionId: string): void {
  const channel = new BroadcastChannel(`vitest:${sessionId}`);
  channel.onmessage = async ({ data: { event, width, height, iframeId } }) => {
    if (event !== 'viewport') return;
    const error = await bridge.resize({ width, height }).catch((thrown) => `${thrown.message}`);
    channel.postMessage({ event: error ? 'viewport:fail' : 'viewport:done', iframeId, error });
  };
}

function defineGlobals(run: FileRun, config: object, server: object): void {
  const { file: filepath } = run.assignment;
  const sessionId = `${Math.random()}`;
  answerViewport(sessionId);
  Object.assign(globalThis, {
    __vitest_browser__: true,
    __vitest_worker__: {
      ...{ config, filepath, metaEnv: META_ENV, ctx: { pool: 'browser', config } },
      get current(): unknown {
        return currentTask()?.view;
      },
    },
    __vitest_browser_runner__: {
      ...{ config, server, cdp, sessionId, iframeId: filepath, provider: 'playwright', type: 'tester', runner: RUNNER },
      ...{ commands: { triggerCommand }, activeTraceTaskIds: new Set(), browserTraceAttempts: new Map() },
    },
  });
}

/** The matchers for ARIA snapshots call these, which our `Snapshots` lacks. */
const DOMAIN_SNAPSHOTS = {
  toMatchDomainSnapshot: unsupported("Vitest's toMatchAriaSnapshot()"),
  toMatchDomainInlineSnapshot: unsupported("Vitest's toMatchAriaInlineSnapshot()"),
};

/** The module `vitest`. */
export function createPageVitest(): object {
  const vitest: Untyped = createVitest();
  return { ...vitest, Snapshots: { ...vitest.Snapshots, ...DOMAIN_SNAPSHOTS } };
}

/** The module `vitest/internal/browser`. */
export function createInternals(run: FileRun): object {
  const getType = (value: unknown): string => Object.prototype.toString.apply(value).slice(8, -1);
  const { stringify } = libraryOf(run).display;
  return { __INTERNAL: { _extendedMethods: new Set() }, stringify, getType, getSafeTimers: () => TIMERS };
}

export async function loadClient(run: FileRun, modules: PageModules, client: ClientSetup): Promise<void> {
  const { root, name } = optionsOf(run);
  const config = { ...configOf(run), root, name, env: META_ENV, browser: client.config };
  const commands = Object.fromEntries(
    client.commands.map((each) => [each, (...given: unknown[]) => triggerCommand(each, given)]),
  );
  const { platform, version } = client;
  const server = { platform, version, provider: 'playwright', browser: optionsOf(run).browser?.name, commands, config };
  defineGlobals(run, config, server);
  const { userEvent }: Untyped = await modules.load(client.context);
  await Promise.all(client.extensions.map((url) => modules.load(url)));
  // Keys that the last test held are let go before the next.
  rulesOf(run).runAttempt = (scope: Scope) => userEvent.cleanup().then(() => runAttempt(scope));
}
