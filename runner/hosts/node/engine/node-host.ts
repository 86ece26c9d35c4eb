// Node as the engine's host. All is taken before any test runs, since tests replace and fake it.
import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import path from 'node:path';
import util from 'node:util';
import { bundlePath, MIGRATION_PAGE, OWN_FOLDER } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { currentRun } from '../../../engine/current.js';
import { type Host, setHost } from '../../../engine/host.js';
import { failIdleStep } from '../../../engine/step.js';
import { takeExit, takeUncaught } from '../../../engine/uncaught-errors.js';
import { remember, SafeMap, unpatched } from '../../../engine/unpatched.js';
import { connectVerbs } from '../../../engine/verbs.js';
import { filesOnStack } from '../../../platform/caller.js';
import { clearTimeout, nextTurn, now, STARTING_FOLDER, setTimeout } from '../../../platform/originals.js';
import type { NodeActivity } from './activity.js';
import { findFastCheck } from './fast-check.js';
import { storage } from './storage.js';

const { sep, resolve, dirname, basename, isAbsolute } = path;
const { inspect, format, stripVTControlCharacters, types } = util;
const listenerCount = process.listenerCount.bind(process);
const listen = process.on.bind(process);
const parts = new SafeMap<string, unknown>();

function onException(error: unknown): void {
  takeUncaught({ error, isRejection: false, promise: undefined, isHeard: listenerCount('uncaughtException') > 1 });
}

function onRejection(error: unknown, promise?: Promise<unknown>): void {
  takeUncaught({ error, isRejection: true, promise, isHeard: listenerCount('unhandledRejection') > 1 });
}

const nodeHost: Host = {
  clock: { now, setTimeout, clearTimeout, nextTurn },
  context: new AsyncLocalStorage(),
  paths: {
    ...{ sep, resolve, dirname, basename, isAbsolute },
    relative: relativePath,
    isDependency: isInNodeModules,
    isInternal: (file) => file.startsWith('node:') || file.startsWith(OWN_FOLDER),
    startingFolder: STARTING_FOLDER,
    migrationPage: MIGRATION_PAGE,
  },
  storage,
  values: { inspect, format, stripColors: stripVTControlCharacters, isError: types.isNativeError },
  filesOnStack,
  findFastCheck,
  listenForUncaught() {
    if (listenerCount('uncaughtException', onException) === 0) listen('uncaughtException', onException);
    if (listenerCount('unhandledRejection', onRejection) === 0) listen('unhandledRejection', onRejection);
  },
  get exitCode() {
    return process.exitCode ?? undefined;
  },
  set exitCode(code) {
    process.exitCode = code;
  },
  loadPart(name) {
    if (!parts.has(name))
      parts.set(
        name,
        unpatched(() => lazily(bundlePath(name))()),
      );
    return parts.get(name);
  },
};

/** Hands this process over to the engine: its checks, uncaught errors, calls of exit and idle event loop. */
export function installNodeHost(activity: NodeActivity, findCall?: Host['findCall']): void {
  for (const module of [fs, path]) remember(module);
  remember(util, ['format', 'inspect', 'stripVTControlCharacters']);
  remember(process, ['cwd', 'platform', 'arch', 'getBuiltinModule', 'getActiveResourcesInfo']);
  setHost(Object.assign(nodeHost, { findCall }));
  connectVerbs();
  nodeHost.listenForUncaught();
  activity.watch(() => failIdleStep(currentRun()));
  process.exit = takeExit;
  // The flag that tells a CheckError that uncaught errors are already being watched.
  Reflect.set(process, Symbol.for('everycheck.monitor'), true);
}
