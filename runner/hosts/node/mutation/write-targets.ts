// Which paths each call of `node:fs` would change.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../../../platform/attempt.js';

/**
 * Looks at a call's arguments and receiver. Undefined if it only reads, which must be quick to tell. Otherwise a function
 * that gives the real paths, and needs the built-in methods as they were before any test.
 */
export type Targets = (args: unknown[], receiver: unknown) => (() => string[]) | undefined;

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND } = fs.constants;
const WRITING_FLAGS = O_WRONLY | O_RDWR | O_CREAT | O_TRUNC | O_APPEND;
const DEVICE = /^(\/dev\/(null|zero|full|tty|stdout|stderr|fd\/[12])|\\\\\.\\nul)$/i;
/** Linux gives up on a chain of links after as many. */
const MAX_LINKS = 40;
const realpath = fs.realpathSync.native;

export const exists = (real: string): boolean => !!attempt(() => fs.lstatSync(real, { throwIfNoEntry: false }));
const hasFolder = (real: string): boolean => exists(path.dirname(real));

/** Undefined for a descriptor or handle, whose opening was judged, and for what Node will reject. */
function textOf(given: unknown): string | undefined {
  if (typeof given === 'string') return given || undefined;
  if (ArrayBuffer.isView(given)) return Buffer.from(given.buffer, given.byteOffset, given.byteLength).toString();
  return typeof given === 'object' ? attempt(() => fileURLToPath(given as URL)) : undefined;
}

/** The entry that a path names in its real folder. `..` is taken after the links before it, as the system does. */
function entryOf(text: string, links = 0): string {
  const folder = path.dirname(text);
  return folder === text ? text : path.join(realPathOf(folder, links), path.basename(text));
}

/** Where a path leads, also if nothing is there yet. */
function realPathOf(text: string, links = 0): string {
  const real = attempt(() => realpath(text));
  if (real !== undefined) return real;
  const entry = entryOf(text, links);
  const target = links < MAX_LINKS && exists(entry) ? attempt(() => fs.readlinkSync(entry)) : undefined;
  if (!target) return entry;
  return realPathOf(path.isAbsolute(target) ? target : path.dirname(entry) + path.sep + target, links + 1);
}

/** For calls that act on a link itself. With a slash after it, they act on its target. */
const unfollowed = (text: string): string => (/(^|[\\/])\.{0,2}$/.test(text) ? realPathOf(text) : entryOf(text));

/** The real path of an argument, if the call can change what is there. */
function target(given: unknown, resolve: (text: string) => string, canChange: (real: string) => boolean): string[] {
  const text = textOf(given);
  return text === undefined ? [] : [resolve(text)].filter(canChange);
}

const written = (given: unknown): string[] =>
  DEVICE.test(textOf(given) ?? '') ? [] : target(given, realPathOf, hasFolder);
const altered = (given: unknown): string[] => target(given, realPathOf, exists);
const existingEntry = (given: unknown): string[] => target(given, unfollowed, exists);
const replacedEntry = (given: unknown): string[] => target(given, unfollowed, hasFolder);
const newEntry = (given: unknown): string[] => target(given, unfollowed, (real) => !exists(real) && hasFolder(real));
const newTemporary = (prefix: unknown): string[] => newEntry(`${textOf(prefix) ?? ''}XXXXXX`);

/** Only Linux says which file a descriptor is of. */
function fileOf(descriptor: unknown): string[] {
  const file = typeof descriptor === 'number' && attempt(() => fs.readlinkSync(`/proc/self/fd/${descriptor}`));
  return file ? [file].filter(exists) : [];
}

function newFolder(given: unknown, options: unknown): string[] {
  const isRecursive = (options as { recursive?: boolean } | undefined)?.recursive;
  return isRecursive ? target(given, unfollowed, (real) => !exists(real)) : newEntry(given);
}

/** Any entry of a copied folder may meet a link at its destination. */
function copied(source: unknown, destination: unknown): string[] {
  const [from, to] = [textOf(source), textOf(destination)];
  if (from === undefined || to === undefined || !exists(from)) return [];
  const inside = exists(to) ? attempt(() => fs.readdirSync(from, { recursive: true, encoding: 'utf8' })) : undefined;
  return [to, ...(inside ?? []).map((name) => to + path.sep + name)].flatMap((text) => [
    ...new Set([realPathOf(text), unfollowed(text)]),
  ]);
}

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & WRITING_FLAGS) !== 0;
  return typeof flags === 'string' && flags !== 'r' && flags !== 'rs' && flags !== 'sr';
}

const always =
  (find: (first: unknown, second: unknown) => string[]): Targets =>
  (args) =>
  () =>
    find(args[0], args[1]);
const each = (names: string, targets: Targets): [string, Targets][] => names.split(' ').map((name) => [name, targets]);

/** By the name that a call has in `fs` and `fs.promises`, and with `Sync` after it. */
export const WRITING_CALLS: [name: string, targets: Targets][] = [
  ...each('writeFile appendFile', always(written)),
  ...each('truncate chmod chown utimes', always(altered)),
  ...each('rm rmdir unlink lchmod lchown lutimes', always(existingEntry)),
  ...each('fchmod fchown futimes', always(fileOf)),
  ...each('mkdtemp mkdtempDisposable', always(newTemporary)),
  ['open', (args) => (opensToWrite(args[1]) ? () => written(args[0]) : undefined)],
  ['readFile', (args) => (opensToWrite((args[1] as { flag?: unknown })?.flag) ? () => written(args[0]) : undefined)],
  ['mkdir', always(newFolder)],
  ['rename', always((from, to) => [...existingEntry(from), ...replacedEntry(to)])],
  // A file can be changed through any of its hard links.
  ['link', always((from, to) => [...altered(from), ...newEntry(to)])],
  ['symlink', always((_, to) => newEntry(to))],
  ['copyFile', always((_, to) => written(to))],
  ['cp', always(copied)],
];

/** Those of a `FileHandle`. */
export const WRITING_METHODS: [name: string, targets: Targets][] = each(
  'chmod chown utimes',
  (_, handle) => () => fileOf((handle as { fd?: number }).fd),
);
