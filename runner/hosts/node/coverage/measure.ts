// What the worker calls for coverage. The code behind it is loaded only if something is measured.
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import type { FileRun } from '../../../engine/file-run.js';
import type { Assignment, RunOptions } from '../../../protocol/messages.js';
import type { Sources } from '../modules/sources.js';
import type { LoadingStyle } from '../modules/style.js';
import type { Meter } from './meter.js';

const loadMeter = lazily<typeof import('./meter.js')>(bundlePath('coverage-meter'));
/** nyc tells the processes below it its settings in this way. */
const { NYC_CONFIG } = process.env;

let meter: Meter | undefined;

/** Comes before any of the project's code is compiled, and again whenever the options change. */
export function startCoverage(options: RunOptions): void {
  if (!meter && (options.coverage || options.isMeasured || NYC_CONFIG)) meter = new (loadMeter().Meter)(NYC_CONFIG);
  meter?.turnTo(options);
}

/** The style to load by, so that the files are measured. One style always gives the same, while the options stay. */
export function withCoverage(style: LoadingStyle): LoadingStyle {
  return meter?.styleFor(style) ?? style;
}

/** Comes after each test file. Says whether a new worker would measure the next one faster. */
export function writeCoverage(sources: Sources, assignment: Assignment): boolean {
  meter?.write(sources, assignment);
  return !!meter?.isSlowedDown;
}

/** Compiles the files of `Assignment.unloaded`, without running them. */
export function prepareUnloaded(run: FileRun, style: LoadingStyle): void {
  meter?.prepareUnloaded(run, style);
}
