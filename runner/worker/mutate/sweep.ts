import type { Cost, Finding } from '../../protocol/mutation.js';
import type { Attempt, TestNode } from '../engine/attempt.js';
import type { Repeater } from '../engine/file-run.js';
import type { Channel } from '../engine/journal.js';
import { SafeSet } from '../engine/unpatched.js';
import { hasRun, stepsEver, switchOn } from './switches.js';

/** A test kills if it fails this often with a mutant, and then passes without. */
const FAILURES = 2;
/** One failure is enough after so many steps, which chance does not bring, and which are slow to repeat. */
const excessOver = ({ steps }: Cost): number => 1e4 + 20 * steps;

/** Repeats each test with one mutant after another. */
export class Sweep implements Repeater {
  /** The mutants that no later test need be tried on. */
  private readonly finished = new SafeSet<number>();
  private test: TestNode | undefined;
  private taken = 0;
  private mutant = 0;
  private failures = 0;
  private stepsBefore = 0;

  constructor(
    private readonly channel: Channel,
    private readonly mutantsByTest: Record<string, number[]>,
    private readonly usual: Cost,
  ) {}

  begin(test: TestNode): void {
    if (test.isInTest) return;
    this.taken = 0;
    this.takeNext(test);
  }

  /** Turns a test's next mutant on, and says whether it had one. */
  private takeNext(test: TestNode): boolean {
    // A test with retries of its own may need them to pass.
    const mutants = (test.inherited('retries') === undefined && this.mutantsByTest[test.id]) || [];
    while (this.taken < mutants.length && this.finished.has(mutants[this.taken] as number)) this.taken++;
    const mutant = mutants[this.taken++];
    this.test = mutant === undefined ? undefined : test;
    switchOn(mutant === undefined ? [] : [mutant]);
    if (mutant === undefined) return false;
    this.mutant = mutant;
    this.failures = 0;
    this.stepsBefore = stepsEver();
    this.channel.send({ type: 'trying', id: test.id, mutant });
    return true;
  }

  private findingOf({ hasFailed }: Attempt): Finding {
    if (hasFailed) return 'broken';
    if (this.failures > 0) return this.failures === FAILURES ? 'killed' : 'unsteady';
    return hasRun(this.mutant) ? 'passed' : 'missed';
  }

  goesOn(attempt: Attempt): boolean | undefined {
    const { test, mutant } = this;
    if (attempt.node !== test) return undefined;
    if (attempt.hasFailed && this.failures < FAILURES) {
      this.failures = stepsEver() - this.stepsBefore > excessOver(this.usual) ? FAILURES : this.failures + 1;
      if (this.failures === FAILURES) switchOn([]);
      return true;
    }
    const finding = this.findingOf(attempt);
    this.channel.send({ type: 'tried', id: test.id, mutant, finding });
    if (finding === 'killed') this.finished.add(mutant);
    if (finding !== 'broken' && finding !== 'unsteady') return this.takeNext(test);
    switchOn([]);
    return false;
  }
}
