import { resolve } from 'node:path';
import { isScript } from '../../../compiler/project/paths.js';
import { completePath } from '../../../compiler/project/resolve.js';
import { type Arguments, isFolder, isTestName, parseArguments } from '../../api.js';

const namesTests = (operand: string): boolean => isTestName(operand) || isFolder(operand) || operand.includes('*');

/** `run` means a run of tests, as it does to Vitest, unless the other words are a program and its own. */
export function asSuite([command, ...words]: string[]): Arguments | undefined {
  if (command !== 'run') return undefined;
  const first = words.find((word) => !/^(--release|--help|--version|-h|-v|--)(=|$)/.test(word));
  if (first === undefined && words.length > 0) return undefined;
  if (first === undefined || first.startsWith('-')) return parseArguments(words);
  if (!isTestName(first))
    return isScript(first) || completePath(resolve(first), false) ? undefined : parseArguments(words);
  try {
    const given = parseArguments(words);
    return given.operands.slice(1).some(namesTests) || given.operands.length === 1 ? given : undefined;
  } catch (error) {
    if (words.filter(isTestName).length > 1) throw error;
    return undefined;
  }
}
