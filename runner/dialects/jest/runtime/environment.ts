// A file's environment: one that we have, or a class of the project's that extends one of those.
import { readText } from '../../../../compiler/project/read-text.js';
import { currentRun, type FileRun, needing, SafeSet, unpatched, unsupportedError } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { createFinder, findEnvironment } from '../find-module.js';
import { environmentNamed, type Fields, type ProjectConfig, pragmasIn } from '../options.js';
import { circusOf } from './circus.js';
import { finderOf } from './finder.js';
import { jestOf } from './jest-object.js';
import { optionsOf } from './library.js';
import { requireDefault } from './snapshots.js';
import { adaptWindow, hideNodeGlobals, protectLocation, shareGlobals } from './window.js';

interface Environment {
  setup?(): unknown;
  teardown?(): unknown;
  exportConditions?(): string[];
  handleTestEvent?(event: object, state: object): unknown;
}
type EnvironmentClass = new (config: object, context: object) => Environment;

const pragmasOf = perFile(({ assignment }) => unpatched(() => pragmasIn(readText(assignment.file))));

/** The globals that the project's class has defined. In Jest it copies them in from Node's realm. */
const definedBy = perFile(() => new SafeSet<PropertyKey>());

function optionsFor(run: FileRun): Fields {
  const own = pragmasOf(run)['jest-environment-options'];
  return { ...optionsOf(run).projectConfig.testEnvironmentOptions, ...(typeof own === 'string' && JSON.parse(own)) };
}

/** What stands in for jest-environment-node and -jsdom. The window is open by then, and the global object is it. */
function createBase(conditions: string[]): EnvironmentClass {
  return class TestEnvironment {
    readonly dom: { reconfigure(options: object): void } | undefined = Reflect.get(globalThis, 'jsdom');
    readonly global: object;
    customExportConditions = conditions;
    readonly #configured: string[] | undefined;

    constructor(config: object) {
      const { projectConfig = config as ProjectConfig } = config as { projectConfig?: ProjectConfig };
      const { url, customExportConditions } = projectConfig.testEnvironmentOptions;
      const defined = definedBy(currentRun());
      this.#configured = customExportConditions as string[] | undefined;
      this.global = new Proxy(globalThis, {
        get: (target, name) => Reflect.get(target, name),
        set: (target, name, value) => !!defined.add(name) && Reflect.set(target, name, value),
        defineProperty: (target, name, field) => !!defined.add(name) && Reflect.defineProperty(target, name, field),
      });
      if (url) this.dom?.reconfigure({ url });
    }

    get moduleMocker(): unknown {
      return jestOf(currentRun()).mocker;
    }

    exportConditions(): string[] {
      return this.#configured ?? this.customExportConditions;
    }

    getVmContext(): never {
      throw unsupportedError('getVmContext, in a test environment,');
    }

    async setup(): Promise<void> {}
    async teardown(): Promise<void> {}
  };
}

const BASES = { node: createBase(['node', 'node-addons']), jsdom: createBase(['browser']) };

/** The exports of one of Jest's two packages. */
export function environmentModule(name: keyof typeof BASES): object {
  return Object.assign(BASES[name], { default: BASES[name], TestEnvironment: BASES[name], __esModule: true });
}

function loadClass(run: FileRun, name: string): EnvironmentClass {
  const { version, projectConfig } = optionsOf(run);
  const file = unpatched(() => findEnvironment(name, projectConfig.rootDir, createFinder(version)));
  if (!file) throw new Error(`The test environment ${name} cannot be found.`);
  // Jest loads it apart from the tests' modules.
  const leave = needing(run.modules, 'Jest').isolate();
  try {
    return requireDefault(run, file) as EnvironmentClass;
  } finally {
    leave();
  }
}

const chosen = perFile((): { Class: EnvironmentClass } => ({ Class: BASES.node }));

/** Our name for a file's environment. Jest reads only the block comment that the file starts with. */
export function environmentOf(run: FileRun, asked: () => string): string {
  const { projectConfig } = optionsOf(run);
  const pragma = pragmasOf(run)['jest-environment'];
  if (Array.isArray(pragma)) throw new Error(`A file may name only one environment, not ${pragma.join(' and ')}.`);
  const ours = finderOf(run).isStrict ? run.options.environment : asked();
  const isDefault = ours === undefined || (ours === 'node' && !run.options.environment);
  const name = pragma ?? (isDefault ? projectConfig.testEnvironment : ours);
  const known = name === 'happy-dom' ? name : environmentNamed(name);
  const Class = known ? BASES[known === 'jsdom' ? known : 'node'] : loadClass(run, name);
  chosen(run).Class = Class;
  const base =
    known ?? (['jsdom', 'node'] as const).find((own) => Class === BASES[own] || Class.prototype instanceof BASES[own]);
  if (base) return base;
  throw unsupportedError(`The test environment ${name}, which extends neither jest-environment-node nor -jsdom,`);
}

/** The options for the package that makes the window. */
export function windowOptionsOf(run: FileRun): Fields {
  const { customExportConditions: _, userAgent: __, ...options } = optionsFor(run);
  return { url: 'http://localhost/', ...options };
}

/** The environment is torn down after the file's hooks. */
export async function setUpEnvironment(run: FileRun): Promise<void> {
  const { version, globalConfig, projectConfig: own } = optionsOf(run);
  const testEnvironmentOptions = optionsFor(run);
  const projectConfig = { ...own, testEnvironmentOptions };
  const window = Reflect.get(globalThis, 'jsdom')?.window;
  if (window) adaptWindow(window, testEnvironmentOptions.userAgent);
  else if (!('document' in globalThis)) Object.assign(globalThis, testEnvironmentOptions);
  Object.assign(globalThis, structuredClone(own.globals));
  const context = { console, docblockPragmas: pragmasOf(run), testPath: run.assignment.file };
  const environment = new (chosen(run).Class)(version < 28 ? projectConfig : { globalConfig, projectConfig }, context);
  await environment.setup?.();
  if (window) {
    hideNodeGlobals(window, version, definedBy(run));
    shareGlobals(run, window);
    protectLocation(run, window);
  }
  finderOf(run).setEnvironment(environment.exportConditions?.() ?? []);
  circusOf(run).handler = environment.handleTestEvent?.bind(environment);
  if (Object.values(BASES).includes(chosen(run).Class)) return;
  run.attempt.addCleanup({ label: 'teardown of the environment', action: () => environment.teardown?.() });
  run.lasting.push(run.attempt);
}
