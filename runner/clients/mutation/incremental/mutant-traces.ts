// A mutant may lead a test into code that it does not run otherwise. This follows the runs, and notes such code.

import type { Message } from '../../../protocol/messages.js';
import { FILE_ID } from '../../../protocol/messages.js';
import type { Baseline } from '../baseline.js';
import type { TrialRequest, TrialTrace } from '../trial-runner.js';
import { isComplete } from './trial-inputs.js';

export class MutantTraces {
  /** By the number of a mutant, the switches that were passed in the tests whose course it has changed. */
  readonly detours = new Map<number, Set<number>>();
  /** The mutants of which not all is known: their worker was lost, or a test started a process, say. */
  readonly unknown = new Set<number>();

  follow(baseline: Baseline, { mutant, rewritten, team }: TrialRequest): TrialTrace {
    const fixed = team?.mutants ?? [mutant ?? rewritten?.mutant ?? []].flat();
    const tried = new Set(fixed);
    let on = fixed;
    let isObserved = false;
    const take = (message: Message): void => {
      if (message.type === 'trying') tried.add(message.mutant);
      if (message.type === 'trying' || message.type === 'tried') on = message.type === 'trying' ? [message.mutant] : [];
      if (message.type === 'inputs') isObserved = isComplete(message.inputs);
      if (message.type !== 'passed-switches') return;
      const tests = message.ids.filter((id) => baseline.tests.has(id));
      const isUsual = (number: number): boolean =>
        (tests.length > 0 ? tests : [FILE_ID]).some((id) => baseline.reach.get(number)?.has(id));
      if (message.mutants.every(isUsual)) return;
      for (const number of on)
        this.detours.set(number, new Set([...(this.detours.get(number) ?? []), ...message.mutants]));
    };
    const end = (): void => {
      if (!isObserved) for (const number of tried) this.unknown.add(number);
    };
    return { take, end };
  }
}
