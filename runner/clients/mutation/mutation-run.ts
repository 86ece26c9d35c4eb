// The runs of `mutate`, from the first of the tests to the last of the mutants.
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
import type { FileOutcome } from '../../parent/results/tally.js';
import type { Shard } from '../../protocol/events.js';
import type { Assignment } from '../../protocol/messages.js';
import type { MutationReport } from '../../protocol/mutation-report.js';
import { type FileSurvey, surveyAll } from './baseline.js';
import type { Course } from './course.js';
import { Lane } from './lane.js';
import { chooseMutants, fileOfMutant, type Mutant, noteReach, plantAll } from './mutants.js';
import { createMutationReport } from './report.js';
import { Judge } from './scheduler.js';
import { SourceFiles } from './source-files.js';

/** The tests fail with no mutant, so that no verdict would mean anything. */
export class FailingTests extends Error {
  constructor(
    message: string,
    readonly outcomes: FileOutcome[],
  ) {
    super(message);
  }
}

const NOT_PASSING = 'the tests must pass before mutants can be judged';
const NOT_WITH_SWITCHES =
  'the tests pass on the source, but did not with the switches of its mutants in it. They may be short of time ' +
  '(raise --timeout), or use the text of a function (mark it with // everycheck-ignore-mutants)';

/** How often a file that passes on the source is tried with the switches, since it may fail by chance. */
const MAX_SURVEYS = 3;

const hasFailure = ({ outcome }: FileSurvey): boolean => outcome.tests.some(({ status }) => status === 'failed');
const outcomesOf = (surveys: FileSurvey[]): FileOutcome[] => surveys.map(({ outcome }) => outcome);

export class Campaign {
  readonly lanes: Lane[];
  mutants: Mutant[] = [];
  private shard: Shard | undefined;
  private surveys: FileSurvey[] = [];
  private judge: Judge | undefined;
  private readonly sourceFiles: SourceFiles;
  /** The files to mutate, unless they are those that the tests load. */
  private readonly named: string[] | undefined;

  /** `paths` are those of the source, and `settings` those of the tests. */
  constructor(
    paths: string[],
    private readonly settings: Settings,
    private readonly assignments: Assignment[],
    private readonly course: Course,
  ) {
    const { mutant, root } = settings;
    const operands = mutant === undefined ? paths : [fileOfMutant(mutant, root)];
    this.sourceFiles = new SourceFiles(
      settings,
      assignments.map(({ file }) => file),
    );
    this.named = operands.length > 0 ? this.sourceFiles.named(operands) : undefined;
    this.lanes = Array.from({ length: course.jobs }, (_, index) => new Lane(course, index + 1));
  }

  private survey(planted: Course['planted'], assignments: Assignment[], usesSpare = false): Promise<FileSurvey[]> {
    this.course.planted = planted;
    return surveyAll(this.lanes, assignments, this.course.runOptions.root, usesSpare);
  }

  /** Runs the tests on the source as it is, and gives the files that they load. */
  private async runPlainly(): Promise<string[]> {
    const surveys = await this.survey({}, this.assignments);
    if (surveys.some(hasFailure)) throw new FailingTests(NOT_PASSING, outcomesOf(surveys));
    return this.sourceFiles.among(new Set(surveys.flatMap(({ loaded }) => [...loaded])));
  }

  /** Runs the tests with the switches in the source, and all of them off. */
  private async runPlanted(): Promise<FileSurvey[]> {
    const planted = plantAll(this.mutants, this.course.texts);
    let surveys = await this.survey(planted, this.assignments, true);
    for (let count = 1; surveys.some(hasFailure); count++) {
      if (count === MAX_SURVEYS) throw new FailingTests(NOT_WITH_SWITCHES, outcomesOf(surveys));
      for (const lane of this.lanes) lane.retire();
      if (count === 1 && this.named) await this.runPlainly();
      const failing = surveys.filter(hasFailure);
      const again = await this.survey(
        planted,
        failing.map(({ assignment }) => assignment),
      );
      for (const [index, survey] of again.entries()) survey.failed.push(...(failing[index] as FileSurvey).failed);
      surveys = surveys.map((survey) => again[failing.indexOf(survey)] ?? survey);
    }
    return surveys;
  }

  async run(): Promise<void> {
    const { settings, lanes } = this;
    ({ mutants: this.mutants, shard: this.shard } = chooseMutants(this.named ?? (await this.runPlainly()), settings));
    if (this.mutants.length === 0) {
      if (settings.changed || this.shard || settings['allow-empty']) return;
      throw new UsageError(
        `there is nothing to mutate in ${this.named ? 'these files' : 'the files that the tests load'}`,
      );
    }
    const surveys = await this.runPlanted();
    if (surveys.every(({ outcome }) => outcome.tests.length === 0))
      throw new UsageError('no tests were found in the test files');
    this.surveys = surveys;
    noteReach(this.mutants, surveys);
    this.judge = new Judge(lanes, surveys, this.course.texts);
    // In a sweep a test has no retries, which it may need to pass.
    const isRepeatable = ({ assignment }: FileSurvey): boolean => !this.course.optionsOf(assignment.project).retries;
    await this.judge.judgeAll(this.mutants, surveys.filter(isRepeatable));
  }

  /** What is known so far. */
  report(): MutationReport {
    const config = {
      shard: this.shard,
      unsteady: this.judge?.witnesses.unsteadyTitles ?? [],
      durationMs: Math.round(process.uptime() * 1000),
    };
    return createMutationReport(this.mutants, this.surveys, config);
  }
}
