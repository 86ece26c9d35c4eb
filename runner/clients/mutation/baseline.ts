// A run of the tests with no mutant, which shows what each of them reaches.
import { relativePath } from '../../../compiler/project/paths.js';
import type { FileOutcome } from '../../parent/results/tally.js';
import { type Assignment, FILE_ID, type Message } from '../../protocol/messages.js';
import type { Cost } from '../../protocol/mutation.js';
import { type Lane, shareOut } from './lane.js';

export interface SurveyedTest {
  name: string;
  /** The most that one of its steps took. */
  peak: Cost;
  ms: number;
  steps: number;
  /** Another test ran beside it. */
  overlaps?: boolean;
}

const noCost = (): Cost => ({ steps: 0, ms: 0 });

/** The cost that has the greater of each measure. */
export function greaterOf(left: Cost, right: Cost): Cost {
  return { steps: Math.max(left.steps, right.steps), ms: Math.max(left.ms, right.ms) };
}

/** What one test file does with no mutant. */
export class FileSurvey {
  readonly name: string;
  /** By id, in the order of running, the tests that are not inside another. */
  readonly tests = new Map<string, SurveyedTest>();
  /** By the number of a mutant, the ids of the tests that reach it. `FILE_ID` stands for all outside them. */
  readonly reach = new Map<number, Set<string>>();
  readonly loaded = new Set<string>();
  loading = noCost();
  /** The most that one of its groups' hooks took. */
  hooks = noCost();
  outcome!: FileOutcome;
  /** The ids of the tests and hooks that failed. */
  failed: string[] = [];
  /** The same with the tests in reverse order, once somebody has asked. */
  reversed: Promise<FileSurvey> | undefined;
  /** What that has shown. */
  isIndependent: boolean | undefined;

  constructor(
    readonly assignment: Assignment,
    readonly root: string,
  ) {
    this.name = relativePath(root, assignment.file);
  }

  /** The test that an id is of, or lies in. */
  testOf(id: string): string | undefined {
    const own = id.replace(/:.*/, '');
    if (this.tests.has(own)) return own;
    return own.includes('.') ? this.testOf(own.slice(0, own.lastIndexOf('.'))) : undefined;
  }

  take(message: Message): void {
    if (message.type === 'loaded') this.loaded.add(message.file);
    if (message.type === 'plan')
      for (const [id, name] of message.tests)
        if (!this.testOf(id)) this.tests.set(id, { name, peak: noCost(), ...noCost() });
    if (message.type !== 'reached') return;
    const { ids, mutants, cost } = message;
    const running = ids.filter((id) => this.tests.has(id));
    for (const id of running) {
      const test = this.tests.get(id) as SurveyedTest;
      Object.assign(test, { peak: greaterOf(test.peak, cost), ms: test.ms + cost.ms, steps: test.steps + cost.steps });
      test.overlaps ||= running.length > 1;
    }
    if (running.length === 0 && ids.includes(FILE_ID)) this.loading = greaterOf(this.loading, cost);
    else if (running.length === 0) this.hooks = greaterOf(this.hooks, cost);
    for (const mutant of mutants) {
      const reaching = this.reach.get(mutant) ?? new Set<string>();
      for (const id of running.length > 0 ? running : [FILE_ID]) reaching.add(id);
      this.reach.set(mutant, reaching);
    }
  }

  /** The id that the report gives a test. Two tests may have one name, but never one place in the tree. */
  reportedId(id: string): string {
    const { project } = this.assignment;
    return `${project === undefined ? '' : `${project}:`}${this.name}#${id}`;
  }
}

async function fillIn(lane: Lane, survey: FileSurvey, isReversed = false): Promise<FileSurvey> {
  const { assignment } = survey;
  const tally = await lane.run(isReversed ? { ...assignment, bail: 1 } : assignment, {
    isReversed,
    onMessage: (message) => survey.take(message),
  });
  survey.outcome = tally.result(tally.failsOnWarning);
  survey.failed = [...tally.failed.keys()].map((id) => survey.testOf(id) ?? id);
  if (assignment.project !== undefined) for (const result of survey.outcome.tests) result.project = assignment.project;
  return survey;
}

function reverse(lane: Lane, survey: FileSurvey): Promise<FileSurvey> {
  survey.reversed ??= fillIn(lane, new FileSurvey(survey.assignment, survey.root), true);
  return survey.reversed;
}

/** With `usesSpare`, lanes that have no file take the reversed surveys, and are warm afterwards. */
export async function surveyAll(
  lanes: Lane[],
  assignments: Assignment[],
  root: string,
  usesSpare = false,
): Promise<FileSurvey[]> {
  const surveys = assignments.map((assignment) => new FileSurvey(assignment, root));
  const spare = usesSpare ? Math.max(0, lanes.length - surveys.length) : 0;
  const work = [
    ...surveys.map((survey) => (lane: Lane) => fillIn(lane, survey)),
    ...surveys.slice(0, spare).map((survey) => (lane: Lane) => reverse(lane, survey)),
  ];
  await shareOut(lanes, work, async (lane, start) => void (await start(lane)));
  return surveys;
}

function isMirrored(survey: FileSurvey, mirror: FileSurvey): boolean {
  const backwards = [...mirror.tests].reverse();
  const isSame = (ids: Set<string>, others: Set<string> | undefined): boolean =>
    ids.size === others?.size && [...ids].every((id) => others.has(id));
  return (
    mirror.failed.length === 0 &&
    backwards.length === survey.tests.size &&
    [...survey.tests].every(
      ([id, { steps }], index) => backwards[index]?.[0] === id && backwards[index][1].steps === steps,
    ) &&
    [...survey.reach].every(([mutant, ids]) => isSame(ids, mirror.reach.get(mutant)))
  );
}

/** Whether in reverse order every test passes too, by the same switches and in as many steps. */
export async function hasIndependentTests(lane: Lane, survey: FileSurvey): Promise<boolean> {
  const mirror = await reverse(lane, survey);
  survey.isIndependent ??= isMirrored(survey, mirror);
  return survey.isIndependent;
}
