// Mocha and `node --test` run every script in certain places, helpers included. Here a script is taken if it, or what
// it imports, plainly has tests. One that may have, and that no other mentions, is named to the user, so that it is not lost.
import { dirname, resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Settings } from '../config/settings.js';
import { isWithin, stemOf } from './folders.js';
import { BDD_CALL, leadingTo, pathsIn, textOf } from './mentions.js';

/** The further names that `node --test` looks for. */
const NODE_TEST_NAME = /(^|\/)test\/|(^|\/)test(-[^/]*)?\.\w+$|[-_]test\.\w+$/;
const SUPPORT = /(^|\/)_*(fixtures?|helpers?|support|mocks?)_*\//;

const NODE_TEST = /["']node:test["']/;

/** Those of `files` whose paths stand in no other script, as a helper's would. */
function unmentioned(files: string[], scripts: string[]): string[] {
  if (files.length === 0) return files;
  const mentioned = new Set(scripts.flatMap(pathsIn).map((path) => stemOf(resolve(path))));
  return files.filter((file) => !mentioned.has(stemOf(file)));
}

interface Sorted {
  taken: string[];
  doubtful: string[];
}

function sortForNode(named: string[], others: string[], root: string): Sorted {
  const placed = others.filter((file) => NODE_TEST_NAME.test(relativePath(root, file)));
  const usesNodeTest = (file: string): boolean => NODE_TEST.test(textOf(file));
  const isNodeSuite = placed.length > 0 && (named.length > 0 ? named : placed).some(usesNodeTest);
  if (!isNodeSuite) return { taken: [], doubtful: [] };
  // Outside a test folder, a name such as load-test.js is as likely a source's.
  const doubtful = placed.filter((file) => /(^|\/)test\//.test(relativePath(root, file)));
  return { taken: leadingTo(NODE_TEST, placed), doubtful };
}

function sortForMocha(others: string[], folder: string): Sorted {
  const direct = others.filter((file) => dirname(file) === folder);
  // Mocha takes these only with --recursive.
  const deeper = others.filter((file) => isWithin(dirname(file), folder));
  return { taken: leadingTo(BDD_CALL, direct), doubtful: [...direct, ...leadingTo(BDD_CALL, deeper)] };
}

/** Sorts the scripts of a folder that are not `named` as tests. */
export function sortForOtherRunners(folder: string, named: string[], others: string[], settings: Settings): Sorted {
  const { flags, stored, root } = settings;
  const globals = flags.globals ?? stored.globals;
  const forNode = sortForNode(named, others, root);
  const forMocha = sortForMocha(globals ? others : [], folder === root ? resolve(root, 'test') : folder);
  const taken = [...forNode.taken, ...forMocha.taken];
  const known = new Set([
    ...taken,
    ...(settings.import ?? []).map((path) => resolve(settings.folderOf('import'), path)),
  ]);
  const rest = [...new Set([...forNode.doubtful, ...forMocha.doubtful])].filter(
    (file) => !known.has(file) && !SUPPORT.test(relativePath(root, file)),
  );
  return { taken, doubtful: unmentioned(rest.sort(), [...named, ...others]) };
}
