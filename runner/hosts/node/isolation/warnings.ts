// Node warns once for each process of what is deprecated or experimental, and keeps no list that could be reset.
// After such a warning, a later file could not hear it.
import { callerOf } from '../../../platform/caller.js';
import { isKeptForWorker } from './keep-for-worker.js';

const { apply } = Reflect;

/** The name of the warning that these arguments of `emitWarning` make, if Node gives it only once. */
function nameIfGivenOnce(given: unknown[]): string | undefined {
  const { type, code } = typeof given[1] === 'object' ? Object(given[1]) : { type: given[1], code: given[2] };
  if (type === 'ExperimentalWarning') return `"${given[0]}"`;
  return type === 'DeprecationWarning' && typeof code === 'string' ? code : undefined;
}

export class Warnings {
  private readonly emitWarning: unknown;

  /** `giveUp` is told why the worker cannot run another file. */
  constructor(private readonly giveUp: (reason: string) => void) {
    const emit = (original: () => void, receiver: unknown, given: unknown[]): void => {
      const name = !isKeptForWorker() && nameIfGivenOnce(given);
      if (name && callerOf(emit).startsWith('node:')) giveUp(`caused the warning ${name}, which Node gives only once`);
      apply(original, receiver, given);
    };
    process.emitWarning = new Proxy(process.emitWarning, { apply: emit as never });
    this.emitWarning = process.emitWarning;
  }

  /** Call when a property of `process` is about to be defined. */
  noteDefinition(key: PropertyKey): void {
    if (key === 'emitWarning') this.giveUp('replaced process.emitWarning, and may have used up a warning of Node');
  }

  /** Call after a file, before the process is put back. */
  check(): void {
    if (process.emitWarning !== this.emitWarning) this.noteDefinition('emitWarning');
  }
}
