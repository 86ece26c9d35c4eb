// Which of a project's test files a call of Jest runs, and in which order (jest-core/src/SearchSource.ts and runJest.ts).
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { GlobalConfig, ProjectConfig } from '../options.js';
import { type Context, findModule } from './configuration.js';
import { type Completed, invalid } from './options.js';

// biome-ignore lint/suspicious/noExplicitAny: the project's own modules
type Untyped = any;

/** Whether a pattern of the command line takes a file (jest-pattern). */
export function matchesPattern(pattern: string, file: string, rootDir: string): boolean {
  try {
    const expression = new RegExp(pattern.replace(/^\.\//, '^'), 'i');
    return [relativePath(rootDir, file), file.replaceAll('\\', '/')].some((path) => expression.test(path));
  } catch {
    // It is a glob, which is for the plan to match.
    return false;
  }
}

/** Calls the module that a key names, and puts that key on what it throws. */
async function using<Result>(
  key: 'filter' | 'testSequencer',
  root: Completed,
  version: number,
  call: (exported: Untyped) => Promise<Result>,
): Promise<Result> {
  const file = findModule(root[key] as string, key, root, version);
  try {
    const exports = createRequire(file)(file);
    return await call(exports.default ?? exports);
  } catch (error) {
    return invalid(key, `names ${file}, which failed: ${Object(error).message ?? error}`);
  }
}

async function filtered(tests: string[], filter: Untyped): Promise<string[]> {
  await filter.setup?.();
  const result = await filter(tests);
  if (!Array.isArray(result.filtered)) throw new Error('it gave no list of tests');
  // Before Jest 30 each is an object.
  const kept = new Set(result.filtered.map((entry: Untyped) => entry.test ?? entry));
  return tests.filter((file) => kept.has(file));
}

async function sorted(tests: string[], Sequencer: Untyped, globalConfig: GlobalConfig, config: ProjectConfig) {
  // Without a cache, Jest's own class knows no earlier durations.
  const context = { config: { ...config, cache: false }, hasteFS: { getSize: () => 0 } };
  const sequencer = new Sequencer({ contexts: [context], globalConfig });
  const order: { path: string }[] = await sequencer.sort(tests.map((path) => ({ path, context })));
  return order.map(({ path }) => path);
}

/** `root` is the configuration that holds for all projects, and `operands` are those of the test script. */
export async function selectTests(
  tests: string[],
  root: Completed,
  operands: string[],
  { globalConfig, projectConfig }: { globalConfig: GlobalConfig; projectConfig: ProjectConfig },
  { settings, version }: Context,
): Promise<string[]> {
  // In `jest --bail src` the word is a pattern, and no value.
  const afterBail = typeof root.bail === 'string' && !Number(root.bail) ? [root.bail] : [];
  const patterns = root.findRelatedTests ? [] : [...operands, ...afterBail, ...(root.testPathPatterns ?? [])];
  const takes = (pattern: string, file: string): boolean =>
    root.runTestsByPath
      ? resolve(settings.root, pattern) === file
      : matchesPattern(pattern, file, projectConfig.rootDir);
  // Typed patterns take the place of the script's. The plan applies them.
  const isNarrowed = patterns.length > 0 && settings.operands.length === 0;
  let chosen = isNarrowed ? tests.filter((file) => patterns.some((pattern) => takes(pattern, file))) : tests;
  if (root.filter && !root.skipFilter) chosen = await using('filter', root, version, (own) => filtered(chosen, own));
  if (!root.testSequencer) return chosen;
  return using('testSequencer', root, version, (own) => sorted(chosen, own, globalConfig, projectConfig));
}
