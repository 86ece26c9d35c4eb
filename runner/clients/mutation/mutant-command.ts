import type { Settings } from '../../parent/config/settings.js';
import { quote } from '../cli/rerun.js';

/** The flags that choose mutants or shape the report. Any other may change a verdict. */
const DROPPED = /^(mutant|changed|shard|min-score|reporter|verbose|quiet|jobs|no-cache|allow-empty)$/;

/** The command that runs one mutant alone. */
export function mutantCommand(id: string, { flags }: Settings): string {
  const kept = Object.entries(flags).flatMap(([name, values]) =>
    DROPPED.test(name) ? [] : [values].flat().map((value) => (value === true ? `--${name}` : `--${name}=${value}`)),
  );
  return `npx everycheck mutate ${['--mutant', id, ...kept].map(quote).join(' ')}`;
}
