// The options of a file's window, and a project's own class of environment.
import { readText } from '../../../../compiler/project/read-text.js';
import type { FileRun } from '../../engine/file-run.js';
import { unsupportedError } from '../../engine/unsupported.js';
import { optionsOf } from './library.js';
import { requireDefault } from './snapshots.js';

type Fields = Record<string, unknown>;

/** What a project's class extends. The window is open by then, and the global object stands for it. */
export function baseEnvironment(): object {
  class TestEnvironment {
    readonly global = globalThis;
    readonly dom: unknown = Reflect.get(globalThis, 'jsdom');
    async setup(): Promise<void> {}
    async teardown(): Promise<void> {}
  }
  return Object.assign(TestEnvironment, { default: TestEnvironment, TestEnvironment, __esModule: true });
}

/** The `@name value` lines of the comment at the top of the test file. */
function pragmasOf({ assignment }: FileRun): Record<string, string> {
  const [comment = ''] = /^\s*\/\*[\s\S]*?\*\//.exec(readText(assignment.file)) ?? [];
  const lines = comment.replace(/\*\/$/, '').matchAll(/@(\S+)[ \t]*(.*)/g);
  return Object.fromEntries([...lines].map(([, name, value = '']) => [name, value.trim()]));
}

function environmentOptionsOf(run: FileRun): Fields {
  const own = pragmasOf(run)['jest-environment-options'];
  return { ...optionsOf(run).testEnvironmentOptions, ...(own && JSON.parse(own)) };
}

/** The options for the package that makes the window. */
export function windowOptionsOf(run: FileRun): Fields {
  const { customExportConditions: _, userAgent: __, ...options } = environmentOptionsOf(run);
  return { url: 'http://localhost/', ...options };
}

/** Gives the window the user agent that the options ask for. */
export function applyUserAgent(run: FileRun): void {
  const value = 'document' in globalThis && environmentOptionsOf(run).userAgent;
  if (value) Object.defineProperty(Reflect.get(globalThis, 'navigator'), 'userAgent', { value, configurable: true });
}

/** Sets up the project's own environment, unless the file names another. It is torn down after the file's hooks. */
export async function setUpEnvironment(run: FileRun, file: string): Promise<void> {
  const docblockPragmas = pragmasOf(run);
  if (docblockPragmas['jest-environment']) return;
  const projectConfig = { ...optionsOf(run), testEnvironmentOptions: environmentOptionsOf(run) };
  const Environment = requireDefault(run, file) as new (
    ...given: object[]
  ) => Record<string, (() => unknown) | undefined>;
  const config = { ...projectConfig, projectConfig, globalConfig: projectConfig };
  const environment = new Environment(config, { console, docblockPragmas, testPath: run.assignment.file });
  if (environment.handleTestEvent) throw unsupportedError('handleTestEvent, in a test environment,');
  await environment.setup?.();
  run.attempt.addCleanup({ label: 'teardown of the environment', action: () => environment.teardown?.() });
  run.lasting.push(run.attempt);
}
