// The options of a file's window, and a project's own class of environment.
import { readText } from '../../../../compiler/project/read-text.js';
import { currentRun } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { unsupportedError } from '../../../engine/unsupported.js';
import { perFile } from '../../common/runtime/library.js';
import { environmentNamed } from '../options.js';
import { optionsOf } from './library.js';
import { requireDefault } from './snapshots.js';
import { hideNodeGlobals, identifyWithWindow, numberTimers } from './window.js';

type Fields = Record<string, unknown>;

interface Environment {
  setup?(): unknown;
  teardown?(): unknown;
  exportConditions?(): string[] | undefined;
  handleTestEvent?: unknown;
}

/** What a project's class extends. The window is open by then, and the global object stands for it. */
export function baseEnvironment(): object {
  class TestEnvironment {
    readonly global = globalThis;
    readonly dom: unknown = Reflect.get(globalThis, 'jsdom');
    customExportConditions = exportConditionsOf(currentRun()).list ?? ['node', 'node-addons'];
    exportConditions(): string[] {
      return this.customExportConditions;
    }
    async setup(): Promise<void> {}
    async teardown(): Promise<void> {}
  }
  return Object.assign(TestEnvironment, { default: TestEnvironment, TestEnvironment, __esModule: true });
}

/** The `@name value` lines of the comment at the top of the test file. */
const pragmasOf = perFile(({ assignment }): Record<string, string> => {
  const [comment = ''] = /^\s*\/\*[\s\S]*?\*\//.exec(readText(assignment.file)) ?? [];
  const lines = comment.replace(/\*\/$/, '').matchAll(/@(\S+)[ \t]*(.*)/g);
  return Object.fromEntries([...lines].map(([, name, value = '']) => [name, value.trim()]));
});

function environmentOptionsOf(run: FileRun): Fields {
  const own = pragmasOf(run)['jest-environment-options'];
  return { ...optionsOf(run).testEnvironmentOptions, ...(own && JSON.parse(own)) };
}

/** The options for the package that makes the window. */
export function windowOptionsOf(run: FileRun): Fields {
  const { customExportConditions: _, userAgent: __, ...options } = environmentOptionsOf(run);
  return { url: 'http://localhost/', ...options };
}

const hasJsdom = (): boolean => 'jsdom' in globalThis;
const nameOf = (run: FileRun): string => pragmasOf(run)['jest-environment'] ?? optionsOf(run).testEnvironment;
/** This environment exists to leave Node's ways in place. */
const isFixed = (run: FileRun): boolean => nameOf(run).includes('jest-fixed-jsdom');

/** The conditions of `exports` that hold for a file, if they are not Node's. */
export const exportConditionsOf = perFile((run): { list: string[] | undefined } => {
  const usual = hasJsdom() && !isFixed(run) ? ['browser'] : undefined;
  const given = environmentOptionsOf(run).customExportConditions as string[] | undefined;
  return { list: optionsOf(run).version < 28 ? undefined : (given ?? usual) };
});

/** Makes the file's window, if it has one, like that of Jest. */
export function adaptWindow(run: FileRun): void {
  if (!hasJsdom()) return;
  const value = environmentOptionsOf(run).userAgent;
  if (value) Object.defineProperty(Reflect.get(globalThis, 'navigator'), 'userAgent', { value, configurable: true });
  const { window } = Reflect.get(globalThis, 'jsdom');
  identifyWithWindow(window);
  numberTimers();
  // A project's own class mostly copies them in from Node's realm, which here is the same one.
  if (environmentNamed(nameOf(run)) && !isFixed(run)) hideNodeGlobals(window, optionsOf(run).version);
}

/** Sets up the project's own environment, unless the file names another. It is torn down after the file's hooks. */
export async function setUpEnvironment(run: FileRun, file: string): Promise<void> {
  const docblockPragmas = pragmasOf(run);
  if (docblockPragmas['jest-environment']) return;
  const projectConfig = { ...optionsOf(run), testEnvironmentOptions: environmentOptionsOf(run) };
  const Environment = requireDefault(run, file) as new (...given: object[]) => Environment;
  const config = { ...projectConfig, projectConfig, globalConfig: projectConfig };
  const environment = new Environment(config, { console, docblockPragmas, testPath: run.assignment.file });
  if (environment.handleTestEvent) throw unsupportedError('handleTestEvent, in a test environment,');
  exportConditionsOf(run).list = environment.exportConditions?.();
  await environment.setup?.();
  run.attempt.addCleanup({ label: 'teardown of the environment', action: () => environment.teardown?.() });
  run.lasting.push(run.attempt);
}
