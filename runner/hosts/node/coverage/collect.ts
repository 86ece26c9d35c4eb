// For a worker that has only the folder of its task.
import type { RunOptions } from '../../../protocol/messages.js';
import { startCoverage as start, writeCoverage as write } from './measure.js';

export const startCoverage = (coverageFolder: string | undefined): void =>
  start({ root: '', isMeasured: true, coverageFolder } as RunOptions);
export const writeCoverage = (sources: Parameters<typeof write>[0], _folder: unknown): void => write(sources);
