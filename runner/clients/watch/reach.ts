// Remembers what each test file loaded, and so knows which of them a change reaches.
import { isScript } from '../../../compiler/project/paths.js';
import { stemOf } from '../../api.js';
import type { Message } from '../../protocol/messages.js';

export type Change = 'add' | 'change' | 'unlink';

export class Reach {
  private readonly loaded = new Map<string, Set<string>>();
  /** Test files that could not find or parse something, and so have not shown all that they need. */
  private readonly incomplete = new Set<string>();

  /** Call before a file is run. If only a part of it will be, what the rest loaded still counts. */
  begin(test: string, isPartial: boolean): void {
    if (isPartial && this.loaded.has(test)) return;
    this.loaded.set(test, new Set([test]));
    this.incomplete.delete(test);
  }

  take(test: string, message: Message): void {
    if (message.type === 'loaded') this.loaded.get(test)?.add(message.file);
    const failure = message.type === 'failure' ? message.failure : undefined;
    if (failure && (failure.kind === 'load' || /Cannot find (module|package)/.test(failure.message)))
      this.incomplete.add(test);
  }

  /** Every file that some test has loaded. */
  get files(): Set<string> {
    return new Set([...this.loaded.values()].flatMap((files) => [...files]));
  }

  /** Makes a function that says whether these changes reach a test file. */
  reachedBy(changes: Map<string, Change>): (test: string) => boolean {
    const files = [...changes.keys()];
    const hasScript = files.some(isScript);
    const added = new Set(files.filter((file) => changes.get(file) === 'add').map(stemOf));
    return (test) => {
      if (changes.has(test)) return true;
      const loaded = this.loaded.get(test);
      // What a file that has not run would load is unknown.
      if (!loaded) return hasScript;
      // A new file may be the one that was missing, or may take another's place, as sum.ts does that of sum.js.
      if (added.size > 0 && this.incomplete.has(test)) return true;
      return [...loaded].some((file) => changes.has(file) || added.has(stemOf(file)));
    };
  }
}
