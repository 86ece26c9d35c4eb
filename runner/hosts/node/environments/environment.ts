// `--environment`: a new window for each file, from a package that is loaded once.
import { dirname } from 'node:path';
import { noteSearch } from '../../../../compiler/project/read-text.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { FileRun } from '../../../engine/file-run.js';
import { offTheClock } from '../../../engine/step.js';
import { unpatched } from '../../../engine/unpatched.js';
import { environmentNamedIn } from '../../../protocol/environment-comment.js';
import { ENVIRONMENTS } from '../../../protocol/messages.js';
import type { Guard } from '../isolation/guard.js';
import type { Loader } from '../modules/loader.js';
import { exposeWindow, raiseWindowErrors } from './globals.js';
import { type DomWindow, WINDOW_MAKERS } from './windows.js';

/** What another runner does differently. */
export interface WindowRules {
  /** The environment of a file. `asked` gives the name that its comment or the run's flag has. */
  environmentOf?(run: FileRun, asked: () => string): string;
  /** The package's own options for a file's window. */
  windowOptions?(run: FileRun, environment: string): Record<string, unknown>;
  /** An error in a listener fails the test even if `window.onerror` is set. */
  ignoresOnError?: boolean;
  /** Is shown the window once the global object stands for it. */
  takeWindow?(run: FileRun, window: DomWindow): void;
}

/** The environment that a comment at the top of the test file names, or else the run's. */
function nameFor(run: FileRun, loader: Loader): string {
  const { options, assignment } = run;
  const source = loader.sources.get(run, assignment.file, false);
  const mayNameOne = source.bytes.includes('environment') || source.bytes[0] === 0xff;
  return (mayNameOne ? environmentNamedIn(source.text) : undefined) ?? options.environment ?? 'node';
}

function atTopOf({ name }: FileRun, reason: string): Error {
  return Object.assign(new Error(reason), { reason, place: { file: name, line: 1, column: 1 } });
}

function findPackage(name: string, run: FileRun): string {
  const { options, assignment } = run;
  const find = (specifier: string, folders: string[]): string | undefined =>
    folders
      .map((folder) => {
        noteSearch(specifier, folder);
        return resolvePackage(specifier, folder, 'require');
      })
      .find(Boolean);
  const folders = [dirname(assignment.file), options.root];
  const file = unpatched(() => {
    // Another runner's adapter, such as jest-environment-jsdom, has the version that the suite was written for.
    // Jest 27 brings it along, and under pnpm it is then found only from Jest's own folder.
    const runner = options.dialect?.name;
    const beside = (): string[] => [find(`${runner}/package.json`, folders) ?? []].flat().map(dirname);
    const wanted = `${runner}-environment-${name}`;
    const adapter = runner && (find(wanted, folders) ?? find(wanted, beside()));
    return find(name, adapter ? [dirname(adapter), ...folders] : folders);
  });
  if (file) return file;
  throw atTopOf(run, `The environment ${name} is not installed in this project. Run: npm install --save-dev ${name}`);
}

/** Opens a window for a file that wants one. It returns the function that closes it. */
export function openEnvironment(
  run: FileRun,
  loader: Loader,
  guard: Guard | undefined,
  { environmentOf, windowOptions, takeWindow, ignoresOnError = false }: WindowRules,
): (() => unknown) | undefined {
  const asked = (): string => nameFor(run, loader);
  const name = environmentOf ? environmentOf(run, asked) : asked();
  if (name === 'node') return undefined;
  const maker = Object.hasOwn(WINDOW_MAKERS, name) ? WINDOW_MAKERS[name] : undefined;
  if (!maker) throw atTopOf(run, `There is no environment "${name}". Choose one of ${ENVIRONMENTS.join(', ')}.`);
  const exports = offTheClock(run, () => loader.requireLasting(findPackage(name, run)));
  const window = maker.open(exports, windowOptions?.(run, name) ?? {});
  raiseWindowErrors(window, ignoresOnError);
  guard?.expectWindow();
  exposeWindow(window);
  takeWindow?.(run, window);
  return () => maker.close(window);
}
