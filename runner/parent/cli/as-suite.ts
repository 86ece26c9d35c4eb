import { isFolder, isTestName } from '../discovery/folders.js';
import { type Arguments, parseArguments } from '../settings/arguments.js';

/** `run` with test files means a run of tests, as it does to Vitest, unless the other words are a program's own. */
export function asSuite([command, ...words]: string[]): Arguments | undefined {
  if (command !== 'run' || !isTestName(parseArguments([command, ...words]).operands[0] ?? '')) return undefined;
  try {
    const given = parseArguments(words);
    const namesTests = (operand: string): boolean => isTestName(operand) || isFolder(operand) || operand.includes('*');
    return given.operands.slice(1).some(namesTests) || given.operands.length === 1 ? given : undefined;
  } catch (error) {
    if (words.filter(isTestName).length > 1) throw error;
    return undefined;
  }
}
