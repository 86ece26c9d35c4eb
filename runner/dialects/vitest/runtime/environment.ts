// Which environment a file has, and a project's own environments.
import { resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { readText } from '../../../../compiler/project/read-text.js';
import type { FileRun } from '../../../engine/index.js';
import { needing, unpatched } from '../../../engine/index.js';
import { ENVIRONMENTS } from '../../../protocol/messages.js';
import { perFile } from '../../common/runtime/library.js';
import { matches } from '../patterns.js';
import { configOf, optionsOf, type Untyped } from './file.js';

interface Environment {
  name: string;
  /** By the name of the environment that they are for. */
  options: Record<string, Untyped>;
}

/** Vitest looks for its comments anywhere in a file. */
function readEnvironment(run: FileRun): Environment {
  const { root, environments, environment } = optionsOf(run);
  const { file } = run.assignment;
  const text = readText(file);
  const name =
    /@(?:vitest|jest)-environment\s+([\w-]+)/.exec(text)?.[1] ??
    /^\s*(?:\/\/|\/?\*+)\s*@environment[ \t]+([\w-]+)/m.exec(text)?.[1] ??
    environments.find(([glob]) => matches(file, glob, root))?.[1] ??
    run.options.environment ??
    environment;
  const key = name === 'happy-dom' ? 'happyDOM' : name;
  const own = /@(?:vitest|jest)-environment-options\s+(.+?)(?:\*\/)?\s*$/m.exec(text)?.[1];
  const all = configOf(run).environmentOptions;
  return { name, options: { ...all, [key]: { ...all?.[key], ...(own && JSON.parse(own)) } } };
}

export const environmentOf: (run: FileRun) => Environment = perFile((run) => unpatched(() => readEnvironment(run)));

/** The environment that the worker opens. Any other starts from Node's. */
export function builtInEnvironmentOf(run: FileRun): string {
  const { name } = environmentOf(run);
  return (ENVIRONMENTS as readonly string[]).includes(name) ? name : 'node';
}

/** Whether a file's modules are compiled for a server, and not for a page (groupFilesByEnv in Vitest 1 to 3). */
export function isForServer(run: FileRun): boolean {
  const { web = [], ssr = [] } = optionsOf(run).transformModes;
  const isIn = (globs: string[]): boolean =>
    globs.length > 0 && unpatched(() => loadPicomatch().isMatch(run.assignment.file.replaceAll('\\', '/'), globs));
  return !isIn(web) && (isIn(ssr) || builtInEnvironmentOf(run) === 'node');
}

/** Gives the global object the properties of another, and says how to put it back. */
function populateGlobal(global: Untyped, source: Untyped, { bindFunctions = false, additionalKeys = [] } = {}): object {
  const wanted: string[] = additionalKeys;
  const names = [...Object.getOwnPropertyNames(source).filter((name) => !(name in global)), ...wanted];
  const originals = new Map(wanted.filter((name) => name in global).map((name) => [name, global[name]]));
  const define = (name: string, value: unknown): unknown =>
    Object.defineProperty(global, name, { value, writable: true, configurable: true });
  for (const name of names) {
    const isMethod = bindFunctions && typeof source[name] === 'function' && !/^[A-Z]/.test(name);
    define(name, isMethod ? source[name].bind(source) : source[name]);
  }
  const selves = ['window', 'self', 'top', 'parent'];
  for (const name of selves) define(name, global);
  return { keys: new Set([...names, ...selves]), originals };
}

/** The module `vitest/environments`. */
export function createEnvironments(): object {
  const refuse = (): never => {
    throw new Error(
      "Vitest's builtinEnvironments is not supported. Name the environment, and add to it in a set-up file.",
    );
  };
  return { populateGlobal, builtinEnvironments: new Proxy({}, { get: refuse }) };
}

/** Sets up an environment that the worker does not know. It is torn down after the file's hooks. */
export async function setUpEnvironment(run: FileRun): Promise<void> {
  const { name, options } = environmentOf(run);
  if (name === builtInEnvironmentOf(run)) return;
  const importer = resolve(optionsOf(run).root, 'index.js');
  const load = (specifier: string): Promise<Untyped> => needing(run.modules, name).actual(specifier, importer).import();
  if (name === 'edge-runtime') {
    const { EdgeVM } = await load('@edge-runtime/vm');
    populateGlobal(globalThis, new EdgeVM().context, { bindFunctions: true });
    return;
  }
  const { default: environment } = await load(/^[./]|^\w:/.test(name) ? name : `vitest-environment-${name}`);
  if (!environment?.setup)
    throw new TypeError(`The environment ${name} must export an object with setup(), as its default.`);
  const made = await environment.setup(globalThis, options);
  run.attempt.addCleanup({ label: 'teardown of the environment', action: () => made?.teardown?.(globalThis) });
  run.lasting.push(run.attempt);
}
