// Mocha and `node --test` run every script in certain places. Without a configuration for either, a script there is
// taken if it plainly has tests. One that may have some is named to the user, so that it is not lost.

import { dirname, join, resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Settings } from '../config/settings.js';
import { isWithin, stemOf } from './folders.js';
import { runnerReachedBy } from './imported-runner.js';
import type { Scripts } from './scripts.js';

/** The further names that `node --test` looks for. */
const NODE_TEST_NAME = /(^|\/)test\/|(^|\/)test(-[^/]*)?\.\w+$|[-_]test\.\w+$/;
const SUPPORT = /(^|\/)_*(fixtures?|helpers?|support|mocks?)_*\//;
const BDD_CALL = /\b(describe|context|it|specify)(\.\w+)?\s*\(/;

export interface ExtraNames {
  taken: string[];
  doubtful: string[];
}

/** The scripts of one package below `folder`: those that have the names of tests, and the others. */
export interface PackageScripts {
  folder: string;
  named: string[];
  others: string[];
}

function forNode({ named, others }: PackageScripts, root: string, scripts: Scripts): ExtraNames {
  const placed = others.filter((file) => NODE_TEST_NAME.test(relativePath(root, file)));
  const mayUse = (file: string): boolean => /["']node:test["']/.test(scripts.textOf(file));
  if (placed.length === 0 || !(placed.some(mayUse) || named.some(mayUse))) return { taken: [], doubtful: [] };
  const hasTests = (file: string): boolean => runnerReachedBy(file, scripts)?.dialect === 'node-test';
  const taken = placed.filter((file) => !SUPPORT.test(relativePath(root, file)) && hasTests(file));
  // Outside a test folder, a name such as load-test.js is as likely a source's.
  const inTestFolder = placed.filter((file) => /(^|\/)test\//.test(relativePath(root, file)));
  return {
    taken,
    doubtful: taken.length > 0 || named.some((file) => mayUse(file) && hasTests(file)) ? inTestFolder : [],
  };
}

function forGlobals(others: string[], folder: string, scripts: Scripts): ExtraNames {
  const hasTests = (file: string): boolean =>
    [...scripts.closureOf(file)].some((script) => BDD_CALL.test(scripts.textOf(script)));
  const direct = others.filter((file) => dirname(file) === folder);
  // Mocha takes these only with --recursive.
  const deeper = others.filter((file) => isWithin(dirname(file), folder));
  return { taken: direct.filter(hasTests), doubtful: [...direct, ...deeper.filter(hasTests)] };
}

/** Those of `files` whose paths stand in no other script, as a helper's would. */
function unmentioned(files: string[], all: string[], scripts: Scripts): string[] {
  const pathsIn = (file: string): string[] =>
    [...scripts.textOf(file).matchAll(/["'`}](\.{0,2}\/[^"'`\n]*)["'`]/g)].map(([, path = '']) =>
      join(dirname(file), path),
    );
  const mentioned = new Set(files.length > 0 ? all.flatMap(pathsIn).map((path) => stemOf(resolve(path))) : []);
  return files.filter((file) => !mentioned.has(stemOf(file)));
}

/** Sorts the scripts that do not have the names of tests. With `hasGlobals`, those of Mocha's folder count. */
export function sortExtraNames(
  found: PackageScripts,
  settings: Settings,
  hasGlobals: boolean,
  scripts: Scripts,
): ExtraNames {
  const { folder, named, others } = found;
  const { root } = settings;
  const sorted = [
    forNode(found, root, scripts),
    forGlobals(hasGlobals ? others : [], isWithin(folder, root) ? folder : join(root, 'test'), scripts),
  ];
  const taken = sorted.flatMap((part) => part.taken);
  const setUps = (settings.import ?? []).map((path) => resolve(settings.folderOf('import'), path));
  const known = new Set([...taken, ...setUps]);
  const rest = [...new Set(sorted.flatMap(({ doubtful }) => doubtful))].filter(
    (file) => !known.has(file) && !SUPPORT.test(relativePath(root, file)),
  );
  return { taken, doubtful: unmentioned(rest.sort(), [...named, ...others], scripts) };
}
