// The part of the API that finds other runners' reporters. Few runs load it.

export { findReporter } from '../dialects/common/reporters/find.js';
export type { ReportJob } from '../dialects/common/reporters/results.js';
export type { ImportedReporter, ImportedReporters } from '../dialects/common/reporters/settings.js';
