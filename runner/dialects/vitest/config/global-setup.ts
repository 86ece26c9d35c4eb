// Runs the files of `globalSetup` as Vitest does. It is a bundle of its own, for the process of a global set-up.
import { pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { PROVIDED_VARIABLE, SETUPS_VARIABLE } from '../options.js';

const teardowns: (() => unknown)[] = [];

function getProvidedContext(): object {
  const text = process.env[PROVIDED_VARIABLE];
  return text ? deserialize(Buffer.from(text, 'base64')) : {};
}

function provide(key: string, value: unknown): void {
  process.env[PROVIDED_VARIABLE] = serialize({ ...getProvidedContext(), [key]: value }).toString('base64');
}

export async function setup(): Promise<void> {
  const { files, root, name = '' } = JSON.parse(process.env[SETUPS_VARIABLE] as string);
  const project = { name, config: { root, name }, provide, getProvidedContext, onTestsRerun: () => undefined };
  for (const file of files) {
    const loaded = await import(pathToFileURL(file).href);
    // The exports of CommonJS lie one level down.
    const exports = typeof loaded.default === 'object' ? loaded.default : loaded;
    const start = exports.default ?? exports.setup;
    if (typeof (start ?? exports.teardown) !== 'function')
      throw new TypeError(`${file} must export a function as default, setup or teardown`);
    if (exports.teardown) teardowns.unshift(exports.teardown);
    const result = await start?.(project);
    if (typeof result === 'function') teardowns.unshift(result);
  }
}

/** Runs every teardown, the latest first, and throws the first error. */
export async function teardown(): Promise<void> {
  const errors: unknown[] = [];
  for (const action of teardowns) {
    try {
      await action();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
