// The bundle that the command loads when flags are typed in another runner's project.
import { COMMAND_LINE as JEST } from '../../jest/config/command-line.js';
import { COMMAND_LINE as MOCHA } from '../../mocha/config/command-line.js';
import { COMMAND_LINE as NODE_TEST } from '../../node-test/config/command-line.js';
import { COMMAND_LINE as VITEST } from '../../vitest/config/command-line.js';
import { COMPILER } from '../compiler-modules.js';
import { type CommandLine, flagAt, ungrouped } from './command-line.js';
import { isNodeFlag, takeNodeFlag } from './node-flags.js';
import type { RunnerName } from './script-names.js';

export { coverageToolOf } from './measuring-tool.js';

export const COMMAND_LINES: Record<RunnerName, CommandLine> = {
  vitest: VITEST,
  jest: JEST,
  mocha: MOCHA,
  'node-test': NODE_TEST,
};

/**
 * Parts the typed words that are a runner's from ours. `ownLength` says how many of the first words make a flag of
 * ours with a value that suits it. Such a flag stays ours, unless the runner's table claims it.
 */
export function separateWords(
  words: string[],
  runner: RunnerName,
  ownLength: (words: string[]) => number,
): { own: string[]; theirs: string[] } {
  const table = COMMAND_LINES[runner];
  const [own, theirs, rest] = [[] as string[], [] as string[], [...words]];
  for (let [word] = rest; word !== undefined && word !== '--'; [word] = rest) {
    // Our own `--import` would load a compiler, where Node's leaves it out.
    const namesCompiler =
      table.takesNodeFlags &&
      COMPILER.test(/^--import[= ](.*)/.exec(rest.slice(0, 2).join(' '))?.[1]?.split(' ')[0] ?? '');
    const length = namesCompiler ? 0 : word.startsWith('-') ? ownLength(rest) : 1;
    if (length === 0) rest.splice(0, 1, ...ungrouped(word, table));
    const found = flagAt(rest, table);
    const [value] = found?.values ?? [];
    if (found && (length === 0 || found.flag.claims?.(typeof value === 'string' ? value : undefined, { word, words })))
      theirs.push(...rest.splice(0, found.length));
    else if (length === 0 && table.takesNodeFlags && isNodeFlag(word)) theirs.push(takeNodeFlag(rest));
    else own.push(...rest.splice(0, length || 1));
  }
  return { own: [...own, ...rest], theirs };
}
