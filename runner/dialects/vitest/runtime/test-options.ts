// The options of a test or group: its own, its groups' and its tags' (suite.ts of @vitest/runner).
import { readText } from '../../../../compiler/project/read-text.js';
import { type FileRun, type NodeOptions, SafeWeakMap, type TestNode, unpatched } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { isAtLeast, type Tag } from '../options.js';
import { type Callback, configOf, optionsOf, type Untyped } from './file.js';

/** What each group hands down. */
const handedDown = new SafeWeakMap<TestNode, Untyped>();

/** The tags that comments give a whole file. */
const moduleTagsOf = perFile((run): string[] => {
  if (!isAtLeast(optionsOf(run), 4, 1)) return [];
  const comments = unpatched(() => [
    ...readText(run.assignment.file).matchAll(/(?:\/\/|\*)\s*@module-tag\s+([\w/-]+)\b/g),
  ]);
  return comments.map(([, tag]) => tag as string);
});

/** Sorts the arguments after the title into the function and the options. */
export function parseArguments(run: FileRun, [second, third]: Untyped[]): [Callback | undefined, Untyped] {
  const { version } = optionsOf(run);
  if (typeof third === 'object' && third && version >= 4)
    throw new TypeError(`Vitest ${version} takes options as the second argument, before the function.`);
  if (typeof second === 'function' && typeof third === 'function')
    throw new TypeError('Cannot use two functions as arguments. Use the second argument for options.');
  const [fn, options] = typeof second === 'function' ? [second, third] : [third, second];
  return [typeof fn === 'function' ? fn : undefined, typeof options === 'number' ? { timeout: options } : options];
}

/** The options that tags give. A lower `priority` wins, and among equals the later tag. */
function optionsOfTags(run: FileRun, names: string[]): Untyped {
  const { tags = [], strictTags = true } = configOf(run);
  const found = names.flatMap((name): Tag | [] => {
    const tag = tags.find((defined) => defined.name === name);
    if (!tag && strictTags) throw new Error(`The tag "${name}" is not defined in Vitest's option "tags".`);
    return tag ?? [];
  });
  const rankOf = ({ priority = Number.MAX_SAFE_INTEGER }: Tag): number => priority;
  const sorted = found.sort((left, right) => rankOf(right) - rankOf(left));
  return Object.assign({}, ...sorted, { meta: Object.assign({}, ...sorted.map(({ meta }) => meta)) });
}

/** `marks` are the modifiers, such as `.skip`, and `stated` the object of options. */
export function resolveOptions(run: FileRun, parent: TestNode, kind: string, marks: Untyped, stated: Untyped): Untyped {
  const release = optionsOf(run);
  const inherited = handedDown.get(parent) ?? { tags: moduleTagsOf(run) };
  const own = { ...stated, ...marks };
  const hasTags = isAtLeast(release, 4, 1) && (own.tags || inherited.tags.length > 0);
  const tags = hasTags ? [...new Set<string>([inherited.tags, own.tags ?? []].flat())] : inherited.tags;
  const allTagged = hasTags ? optionsOfTags(run, tags) : undefined;
  const tagged = kind === 'test' ? allTagged : undefined;
  // In Vitest 4 a group's options win over a tag's.
  const options = release.version < 5 ? { ...tagged, ...inherited, ...own } : { ...inherited, ...tagged, ...own };
  const isSequential = release.version < 5 && own.sequential && !marks.concurrent;
  return {
    ...options,
    tags,
    meta: { ...tagged?.meta, ...inherited.meta, ...own.meta },
    concurrent: isSequential ? false : options.concurrent,
    timeout: own.timeout ?? options.timeout ?? inherited.timeout,
  };
}

export function handDown(group: TestNode, options: Untyped): void {
  handedDown.set(group, { ...options, only: undefined, skip: undefined, todo: undefined });
}

/** `vi.setConfig` holds for the tests that are defined after it. */
export function nodeOptionsOf(run: FileRun, kind: string, options: Untyped): NodeOptions {
  const { timeout, retry, skip, todo, only, concurrent } = options;
  return {
    timeout: kind === 'test' ? (timeout ?? configOf(run).testTimeout) : timeout,
    retries: typeof retry === 'object' ? (retry.count ?? 0) : retry,
    concurrent,
    skip: only ? undefined : skip ? '' : todo ? 'todo' : undefined,
    only,
  };
}
