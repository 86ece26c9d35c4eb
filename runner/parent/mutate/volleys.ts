// Loading a file takes far longer than most of its tests do, so one run of it tries a different mutant on each test.
// That can only kill. What it leaves is tried alone.
import type { Failure } from '../../protocol/events.js';
import { FILE_ID, type Message } from '../../protocol/messages.js';
import { VOLLEY_FAILURES } from '../../protocol/mutation.js';
import { Interruption, type Lane } from './lane.js';
import type { Mutant } from './mutants.js';
import { assignmentOf, type Kill, usualCostOf } from './selection.js';
import type { FileSurvey } from './survey.js';

/** A slower test gains nothing by sharing a load. */
const QUICK_MS = 20;
/** A mutant that has passed this many tests will most likely pass them all. */
const MOST_TRIES = 30;
/** After this many runs in a row that killed nothing, a file's others would not pay. */
const MOST_MISSES = 4;

interface Range {
  survey: FileSurvey;
  /** By the id of a test, the mutants that it has yet to be tried on, the next one last. */
  queues: Map<string, Mutant[]>;
  misses: number;
}

export class Volleys {
  /** How many tests each mutant has been tried on. */
  readonly tries = new Map<Mutant, number>();
  private readonly inFlight = new Set<Mutant>();
  private readonly ranges: Range[];
  /** The tests that failed with a mutant, and then passed with the same. */
  private readonly doubtful = new Set<string>();
  private turn = 0;

  constructor(
    surveys: FileSurvey[],
    mutants: Mutant[],
    private readonly onKill: (mutant: Mutant, kill: Kill) => void,
  ) {
    const byNumber = new Map(mutants.map((mutant) => [mutant.number, mutant]));
    this.ranges = surveys.map((survey) => {
      const quick = [...survey.tests].filter(([, { ms, overlaps }]) => ms < QUICK_MS && !overlaps);
      const queues = new Map(quick.map(([id]) => [id, [] as Mutant[]]));
      // A mutant that few tests reach has few chances, and so comes first.
      for (const [number, ids] of [...survey.reach].sort(([, left], [, right]) => right.size - left.size)) {
        const mutant = byNumber.get(number);
        if (mutant?.hasSwitch && !ids.has(FILE_ID)) for (const id of ids) queues.get(id)?.push(mutant);
      }
      return { survey, queues, misses: 0 };
    });
  }

  /** Whether a kill is by a test that may fail by chance, or from what another test's mutant has left. */
  isDoubtful({ survey, id }: Kill): boolean {
    return this.doubtful.has(survey.reportedId(id));
  }

  private isOpen(mutant: Mutant): boolean {
    return mutant.result.status === 'Pending' && (this.tries.get(mutant) ?? 0) < MOST_TRIES;
  }

  /** A mutant for each test that has one left. */
  private aim({ queues }: Range): Map<string, Mutant> {
    const shots = new Map<string, Mutant>();
    for (const [id, queue] of queues) {
      for (let index = queue.length - 1; index >= 0 && !shots.has(id); index--) {
        const mutant = queue[index] as Mutant;
        if (this.inFlight.has(mutant)) continue;
        queue.splice(index, 1);
        if (!this.isOpen(mutant)) continue;
        shots.set(id, mutant);
        this.inFlight.add(mutant);
      }
    }
    return shots;
  }

  /** Runs the tests, and says whether any killed its mutant. */
  private async fire(lane: Lane, { survey, queues }: Range, shots: Map<string, Mutant>): Promise<boolean> {
    const selection = { survey, ids: [...shots.keys()] };
    const failures = new Map<string, Failure[]>();
    const passed = new Set<string>();
    const volley = Object.fromEntries([...shots].map(([id, { number }]) => [id, number]));
    const onMessage = (message: Message): unknown => message.type === 'end' && !message.skip && passed.add(message.id);
    const onRetry = (id: string, failure: Failure): unknown => failures.set(id, [...(failures.get(id) ?? []), failure]);
    const trial = { volley, usual: usualCostOf(selection), onMessage, onRetry };
    // After a signal its kills so far still count, and the next run ends it all.
    const { failed } = await lane.run(assignmentOf(selection), trial).catch((error) => {
      if (error instanceof Interruption && error.tally) return error.tally;
      throw error;
    });
    let hasKilled = false;
    for (const [id, mutant] of shots) {
      const own = failures.get(id) ?? [];
      this.inFlight.delete(mutant);
      // One that has lost its process, or broken the test for good, would do so again.
      this.tries.set(mutant, (this.tries.get(mutant) ?? 0) + (failed.has(id) ? MOST_TRIES / 2 : 1));
      if (own.length === 0 || !passed.has(id) || failed.has(id)) continue;
      if (own.length < VOLLEY_FAILURES) {
        this.doubtful.add(survey.reportedId(id));
        queues.delete(id);
        continue;
      }
      this.onKill(mutant, { survey, id, failure: own[0] as Failure });
      hasKilled = true;
    }
    return hasKilled;
  }

  /** Keeps a lane at work, on each file in turn, until none is worth another run. */
  async serve(lane: Lane): Promise<void> {
    const { ranges } = this;
    while (ranges.length > 0) {
      // A project of another kind needs a new worker.
      const fitting = ranges.filter(({ survey }) => lane.fits(survey.assignment.project));
      const choice = fitting.length > 0 ? fitting : ranges;
      const range = choice[this.turn++ % choice.length] as Range;
      const shots = range.misses < MOST_MISSES ? this.aim(range) : new Map<string, Mutant>();
      if (shots.size > 0) range.misses = (await this.fire(lane, range, shots)) ? 0 : range.misses + 1;
      else if (range.misses++ >= MOST_MISSES) ranges.splice(ranges.indexOf(range), 1);
    }
  }
}
