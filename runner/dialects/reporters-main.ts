// The process in which the reporters of one configuration run. They expect its folder, and may do anything to a process.
import { readFileSync } from 'node:fs';
import type { ReportJob } from './common/reporters/results.js';
import { reportForJest } from './jest/reporters/report.js';
import { reportForMocha } from './mocha/report.js';
import { reportForVitest } from './vitest/reporters/report.js';

const REPORTS = { jest: reportForJest, mocha: reportForMocha, vitest: reportForVitest };
/** For what a reporter began and did not wait for. */
const GRACE_MS = 10_000;

const job: ReportJob = JSON.parse(readFileSync(0, 'utf8'));
let isDone = false;

process.on('exit', (code) => {
  if (isDone || code !== 0) return;
  process.stderr.write('everycheck: a reporter exited, or never finished, before all reports were written\n');
  process.exitCode = 1;
});

REPORTS[job.reporters.dialect](job).then(() => {
  isDone = true;
  setTimeout(() => process.exit(), GRACE_MS).unref();
});
