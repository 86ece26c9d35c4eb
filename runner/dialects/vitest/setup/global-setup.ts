// Runs the files of `globalSetup` as Vitest does (node/globalSetup.ts and node/project.ts).
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { bundlePath } from '../../../../compiler/installation.js';
import { PROVIDED_VARIABLE, type RuntimeConfig, type VitestOptions } from '../options.js';
import { decode, encode } from '../patterns.js';
import * as hooks from './module-hooks.js';

export type SetupFiles = Pick<VitestOptions, 'root' | 'name' | 'config' | 'aliases'> & { files: string[] };

type Action = (project?: object) => unknown;

function provided(): object {
  const text = process.env[PROVIDED_VARIABLE];
  return text ? decode(text) : {};
}

function provide(key: string, value: unknown): void {
  process.env[PROVIDED_VARIABLE] = encode({ ...provided(), [key]: value });
}

/** Hooks of the kind that `everycheck/register` has, so that they stand in one chain with those. */
function registerHooks({ aliases }: SetupFiles): void {
  if (Number.parseInt(process.versions.node, 10) >= 26) {
    hooks.initialize(aliases);
    Reflect.get(Module, 'registerHooks')(hooks);
  } else Module.register(pathToFileURL(bundlePath('vitest-module-hooks')), { data: aliases });
}

async function load(file: string): Promise<{ file: string; setup?: Action; teardown?: Action }> {
  const loaded = await import(pathToFileURL(file).href);
  // The exports of CommonJS lie one level down.
  const exports = typeof loaded.default === 'object' ? loaded.default : loaded;
  const actions = [exports.default, exports.setup, exports.teardown].filter((action) => action != null);
  if (actions.length === 0 || actions.some((action) => typeof action !== 'function'))
    throw new TypeError(`${file} must export a function as default, setup or teardown`);
  return exports.default
    ? { file, setup: exports.default }
    : { file, setup: exports.setup, teardown: exports.teardown };
}

/** Runs every teardown, the latest first, and throws the first error. */
async function tearDown(teardowns: Action[]): Promise<void> {
  const errors: unknown[] = [];
  for (const action of teardowns.toReversed()) {
    try {
      await action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

export async function runGlobalSetups(given: SetupFiles): Promise<Action> {
  const { files, root, name } = given;
  const config = { ...decode<RuntimeConfig>(given.config), root, name };
  const getProvidedContext = (): object => ({ ...config.provide, ...provided() });
  const project = { name, config, globalConfig: config, provide, getProvidedContext, onTestsRerun: () => undefined };
  const teardowns: Action[] = [];
  registerHooks(given);
  try {
    for (const { file, setup, teardown } of await Promise.all(files.map(load))) {
      if (teardown) teardowns.push(teardown);
      const result = await setup?.(project);
      if (teardown || result == null) continue;
      if (typeof result !== 'function') throw new TypeError(`The set-up in ${file} may return only a function`);
      teardowns.push(result as Action);
    }
  } catch (error) {
    // What has been started is stopped, and the set-up's error is the one to show.
    await tearDown(teardowns).catch(() => undefined);
    throw error;
  }
  return () => tearDown(teardowns);
}
