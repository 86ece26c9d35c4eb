// `everycheck/node`: the runner as a library.

export {
  createRunner,
  type FileChoice,
  type RunChoice,
  type Runner,
  type RunnerOptions,
} from './parent/run/create-runner.js';
export type { ListedTest } from './parent/run/list-tests.js';
export type { FileResult, Report, RunnerEvent, TestResult } from './protocol/events.js';
export type { Failure } from './protocol/failure.js';
export type { PlannedFile } from './protocol/plan.js';
