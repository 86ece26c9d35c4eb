// All that the clients may use of the parent. `everycheck/node` is the public part of it.

export { runnersInScript } from './dialects/common/config/script-names.js';
export { type Arguments, parseArguments } from './parent/config/arguments.js';
export {
  type Command,
  FLAG_GROUPS,
  type Flag,
  type FlagName,
  type FlagValues,
  flagsOf,
  flagsWith,
  validate,
  wordsOf,
} from './parent/config/flags.js';
export { manifestIn, type Request, readSettings, type Settings } from './parent/config/settings.js';
export { suggestion } from './parent/config/suggest.js';
export type { CoverageInput } from './parent/coverage/input.js';
export { loadCoverage } from './parent/coverage/load.js';
export type { JobSettings, VariableHashes } from './parent/incremental/job-settings.js';
export { loadIncremental } from './parent/incremental/load.js';
export type { RunPlan } from './parent/plan/build-plan.js';
export { createExclusion } from './parent/plan/exclusion.js';
export { filesIn, isFolder, isTestCode, isTestName, isWithin, stemOf } from './parent/plan/folders.js';
export { askGit, baseOf, git } from './parent/plan/git.js';
export { search } from './parent/plan/globs.js';
export { takeShard } from './parent/plan/shard.js';
export { createReport, exitStatusOf, runFailure } from './parent/results/report.js';
export type { FileOutcome } from './parent/results/tally.js';
export type { RunPlanOptions, RunResult } from './parent/run/run-plan.js';
export { ProjectRunner } from './parent/run/runner.js';
export type { TrialResult, TrialSlot } from './parent/run/trials.js';
export type { Launch, Terminal, WorkerSettings } from './parent/schedule/executor.js';
export { filesOf, type Job } from './parent/schedule/jobs.js';
export { isOwnWrite } from './parent/snapshots/own-writes.js';
