// The part of the API that knows other runners' command lines and `test` scripts. Few runs load it.

export { type CommandLine, flagAt, parseWords } from '../dialects/common/config/command-line.js';
export { COMMAND_LINES, coverageToolOf } from '../dialects/common/config/command-lines.js';
export { findProgram } from '../dialects/common/config/programs.js';
export { runnersOf } from '../dialects/common/config/runners-of.js';
export type { RunnerName } from '../dialects/common/config/script-names.js';
export { callsOf, readTestScript, type ScriptCall } from '../dialects/common/config/test-script.js';
export { namesMissingConfig } from '../dialects/vitest/config/missing-config.js';
