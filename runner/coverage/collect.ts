// In the worker: takes V8's counts after each file, and leaves them for the parent to merge.
import type { Profiler, Session } from 'node:inspector';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { stringify, writeFileSync } from '../engine/originals.js';
import { knownSource } from '../loader/source.js';
import { withOriginals } from '../worker/snapshot.js';
import { originalFunctions } from './original-ranges.js';

let inspector: Session;
let written = 0;

export function startCoverage(): void {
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

export function writeCoverage(folder: string): void {
  withOriginals(() => {
    const result = takeCounts().flatMap(({ scriptId, url, functions }) => {
      const source = knownSource(pathOf(url));
      if (!source || source.options.inTestCode) return [];
      return { scriptId, url: pathToFileURL(source.file).href, functions: originalFunctions(source, functions) };
    });
    writeFileSync(join(folder, `${process.pid}-${written++}.json`), stringify({ result }));
  });
}
