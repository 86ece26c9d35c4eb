// In the worker: takes V8's counts after each file, and leaves them for the parent to merge.
import type { Profiler, Session } from 'node:inspector';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { now, stringify } from '../../platform/originals.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import { withOriginals } from '../isolation/essentials.js';
import type { Sources } from '../modules/sources.js';
import { originalFunctions } from './original-ranges.js';

/** Where a tool around this run has Node leave its counts. Node's own would have the offsets of compiled code. */
const OUTER_FOLDER = process.env.NODE_V8_COVERAGE;

let inspector: Session;

export function startCoverage(): void {
  // Starting resets the counters, so Node first writes what it has.
  if (OUTER_FOLDER) process.getBuiltinModule('node:v8').takeCoverage();
  inspector = new (process.getBuiltinModule('node:inspector').Session)();
  inspector.connect();
  inspector.post('Profiler.enable');
  inspector.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
}

function takeCounts(): Profiler.ScriptCoverage[] {
  let scripts: Profiler.ScriptCoverage[] = [];
  // A session within the process answers before `post` returns.
  inspector.post('Profiler.takePreciseCoverage', (_, taken) => {
    scripts = taken.result;
  });
  return scripts;
}

function pathOf(url: string): string {
  if (isAbsolute(url) || !url.startsWith('file:')) return url;
  try {
    return fileURLToPath(url);
  } catch {
    // Some versions of Node leave a % in the path unescaped.
    return fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, '%25'));
  }
}

export function writeCoverage(sources: Sources, folder: string | undefined): void {
  withOriginals(() => {
    const own: Profiler.ScriptCoverage[] = [];
    const others: Profiler.ScriptCoverage[] = [];
    for (const script of takeCounts()) {
      const source = sources.find(pathOf(script.url));
      if (!source) others.push(script);
      else if (source.role === 'project') {
        const functions = originalFunctions(source, script.functions);
        own.push({ ...script, url: pathToFileURL(source.file).href, functions });
      }
    }
    const name = `coverage-${process.pid}-${now()}.json`;
    if (folder) writeAtomically(join(folder, name), stringify({ result: own }));
    // Taking resets the counters too, so what Node would have written goes along.
    if (OUTER_FOLDER) writeAtomically(join(OUTER_FOLDER, name), stringify({ result: [...own, ...others] }));
  });
}
