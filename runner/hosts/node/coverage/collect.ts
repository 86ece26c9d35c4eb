// In the worker: takes V8's counts after each file, and leaves them for the parent to merge.
import type { Profiler, Session } from 'node:inspector';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unpatched } from '../../../engine/unpatched.js';
import { now, stringify } from '../../../platform/originals.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { CHILDREN_FOLDER } from '../../../protocol/messages.js';
import { originalFunctions, pathOfScript } from '../../../protocol/original-ranges.js';
import type { Sources } from '../modules/sources.js';
import { overlayOf } from './overlay.js';

/** Where a tool around this run has Node leave its counts. Node's own would have the offsets of compiled code. */
const OUTER_FOLDER = process.env.NODE_V8_COVERAGE;

let inspector: Session;

export function startCoverage(folder: string | undefined): void {
  // Starting resets the counters, so Node first writes what it has.
  if (OUTER_FOLDER) process.getBuiltinModule('node:v8').takeCoverage();
  inspector = new (process.getBuiltinModule('node:inspector').Session)();
  inspector.connect();
  inspector.post('Profiler.enable');
  inspector.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  // Node hands this on to every process that is started from here, whatever environment that is given.
  if (folder) process.env.NODE_V8_COVERAGE = join(folder, CHILDREN_FOLDER);
}

function takeCounts(): Profiler.ScriptCoverage[] {
  let scripts: Profiler.ScriptCoverage[] = [];
  // A session within the process answers before `post` returns.
  inspector.post('Profiler.takePreciseCoverage', (_, taken) => {
    scripts = taken.result;
  });
  return scripts;
}

export function writeCoverage(sources: Sources, folder: string | undefined): void {
  unpatched(() => {
    const own: Profiler.ScriptCoverage[] = [];
    const others: Profiler.ScriptCoverage[] = [];
    for (const script of takeCounts()) {
      const source = sources.find(pathOfScript(script.url));
      if (!source) others.push(script);
      else if (source.role === 'project') {
        const functions = originalFunctions(script.functions, overlayOf(source));
        own.push({ ...script, url: pathToFileURL(source.file).href, functions });
      }
    }
    const name = `coverage-${process.pid}-${now()}.json`;
    if (folder) writeAtomically(join(folder, name), stringify({ result: own }));
    // Taking resets the counters too, so what Node would have written goes along.
    if (OUTER_FOLDER) writeAtomically(join(OUTER_FOLDER, name), stringify({ result: [...own, ...others] }));
  });
}
