// The bundle that reports coverage.
export { mergeCoverage } from './merge.js';
export { CoverageRun } from './run.js';
