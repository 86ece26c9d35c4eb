import { flagsWith, type Settings, wordsOf } from '../../api.js';
import { quote } from '../cli/rerun.js';

/** The command that runs one mutant alone, with the flags that may change its verdict. */
export function mutantCommand(id: string, { flags }: Settings): string {
  // With one mutant, the number of workers makes no difference.
  const names = flagsWith(({ bearsOn }) => !!bearsOn).filter((name) => name !== 'jobs');
  return `npx everycheck mutate ${['--mutant', id, ...wordsOf(flags, names)].map(quote).join(' ')}`;
}
