// Mocha and `node --test` run every script in certain places, helpers included. Here a script is taken if it plainly
// has tests. One that may have, and that no other mentions, is named to the user, so that it is not lost.
import { basename, dirname, resolve, sep } from 'node:path';
import { relativePath } from '../../src/project/paths.js';
import { readText } from '../../src/project/read-text.js';
import type { Settings } from '../cli/settings.js';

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

/** Sorts the scripts of a folder that are not `named` as tests. */
export function sortForOtherRunners(
  folder: string,
  named: string[],
  others: string[],
  { globals, root, import: setUps = [] }: Settings,
): { taken: string[]; doubtful: string[] } {
  const placedForNode = others.filter((file) => NODE_TEST_NAME.test(relativePath(root, file)));
  const isNodeSuite = placedForNode.length > 0 && (named.length > 0 ? named : placedForNode).some(usesNodeTest);
  const forNode = isNodeSuite ? placedForNode : [];
  const mochaFolder = folder === root ? resolve(root, 'test') : folder;
  const forMocha = globals ? others.filter((file) => file.startsWith(mochaFolder + sep)) : [];
  // Mocha enters folders only with --recursive.
  const isDirect = (file: string): boolean => dirname(file) === mochaFolder;

  const taken = new Set([...forNode.filter(usesNodeTest), ...forMocha.filter(isDirect).filter(usesMocha)]);
  // Elsewhere, a name such as load-test.js is as likely a source's.
  const isInTestFolder = (file: string): boolean => /(^|\/)test\//.test(relativePath(root, file));
  const rest = [
    ...new Set([...forNode.filter(isInTestFolder), ...forMocha.filter((file) => isDirect(file) || usesMocha(file))]),
  ].filter(
    (file) =>
      !taken.has(file) && !SUPPORT.test(relativePath(root, file)) && !setUps.some((path) => file === resolve(path)),
  );
  return { taken: [...taken], doubtful: unmentioned(rest, [...named, ...new Set([...forNode, ...forMocha])]) };
}

export function leftOutMessage(files: string[], { globals, root }: Settings): string {
  const names = files.slice(0, MOST_NAMED).map((file) => relativePath(root, file));
  const more = files.length > MOST_NAMED ? ` and ${files.length - MOST_NAMED} more` : '';
  const advice = 'Name them to run them, or --exclude them.';
  return `not run, though ${globals ? 'Mocha' : 'node --test'} may run them: ${names.join(', ')}${more}. ${advice}`;
}
