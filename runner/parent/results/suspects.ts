// A process that is lost while tests overlap does not say which of them is to blame. So each runs again, alone.
import type { Failure } from '../../protocol/failure.js';
import { FILE_ID } from '../../protocol/messages.js';

/** The tests and hooks of one file that are under suspicion. */
export class Suspects {
  readonly ids: string[] = [];
  private readonly losses: { failure: Failure; ids: string[] }[] = [];

  /** After a crash, returns the steps to rerun one at a time. Empty if only one was running, or all have run alone. */
  add(running: string[], failure: Failure): string[] {
    const ids = running.filter((id) => id !== FILE_ID);
    // A test that waits for its subtest does not overlap with it.
    const outer = new Set(ids.flatMap((id) => [...id.matchAll(/[.:]/g)].map(({ index }) => id.slice(0, index))));
    const innermost = ids.filter((id) => !outer.has(id));
    const known = new Set(this.ids);
    if (innermost.length < 2 || innermost.every((id) => known.has(id))) return [];
    for (const id of ids) this.ids.push(id);
    this.losses.push({ failure, ids: innermost });
    return ids;
  }

  /** The crashes that no suspect repeated when it ran alone. They still fail the file. */
  unexplained(resultOf: (id: string) => { name: string; failures: Failure[] }): Failure[] {
    return this.losses.flatMap(({ failure, ids }) => {
      const results = ids.map(resultOf);
      if (results.some(({ failures }) => failures.some(({ kind }) => kind === failure.kind))) return [];
      const note = `These were running together, and none did it alone: ${results.map(({ name }) => name).join(', ')}`;
      return { ...failure, detail: [note, failure.detail].filter(Boolean).join('\n') };
    });
  }
}
