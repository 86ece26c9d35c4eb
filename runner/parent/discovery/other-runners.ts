// Mocha and `node --test` run every script in certain places, helpers included. Here a script is taken if it plainly
// has tests. One that may have, and that no other mentions, is named to the user, so that it is not lost.
import { basename, dirname, resolve, sep } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import type { Settings } from '../settings/settings.js';

/** The further names that `node --test` looks for. */
const NODE_TEST_NAME = /(^|\/)test\/|(^|\/)test(-[^/]*)?\.\w+$|[-_]test\.\w+$/;
const SUPPORT = /(^|\/)_*(fixtures?|helpers?|support|mocks?)_*\//;
const MOST_NAMED = 3;

const usesMocha = (file: string): boolean => /\b(describe|context|it|specify)(\.\w+)?\s*\(/.test(readText(file));
const usesNodeTest = (file: string): boolean => /["']node:test["']/.test(readText(file));

/** Those of `files` whose names stand in no other script, which a helper's would. */
function unmentioned(files: string[], scripts: string[]): string[] {
  let rest = files;
  for (const script of scripts) {
    if (rest.length === 0) break;
    const text = readText(script);
    rest = rest.filter(
      (file) => file === script || !text.includes(`/${basename(file.replace(/([\\/]index)?\.\w+$/, ''))}`),
    );
  }
  return rest;
}

interface Sorted {
  taken: string[];
  doubtful: string[];
}

function sortForNode(named: string[], others: string[], root: string): Sorted {
  const placed = others.filter((file) => NODE_TEST_NAME.test(relativePath(root, file)));
  const isNodeSuite = placed.length > 0 && (named.length > 0 ? named : placed).some(usesNodeTest);
  if (!isNodeSuite) return { taken: [], doubtful: [] };
  // Outside a test folder, a name such as load-test.js is as likely a source's.
  const doubtful = placed.filter((file) => /(^|\/)test\//.test(relativePath(root, file)));
  return { taken: placed.filter(usesNodeTest), doubtful };
}

function sortForMocha(others: string[], folder: string): Sorted {
  const direct = others.filter((file) => dirname(file) === folder);
  // Mocha takes these only with --recursive.
  const deeper = others.filter((file) => dirname(file).startsWith(folder + sep));
  return { taken: direct.filter(usesMocha), doubtful: [...direct, ...deeper.filter(usesMocha)] };
}

/** Sorts the scripts of a folder that are not `named` as tests. */
export function sortForOtherRunners(folder: string, named: string[], others: string[], settings: Settings): Sorted {
  const { globals, root } = settings;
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

export function leftOutMessage(files: string[], { globals, root }: Settings): string {
  const names = files.slice(0, MOST_NAMED).map((file) => relativePath(root, file));
  const more = files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '';
  const advice = 'Name them to run them, or --exclude them.';
  return `not run, though ${globals ? 'Mocha' : 'node --test'} may run them: ${names.join(', ')}${more}. ${advice}`;
}
