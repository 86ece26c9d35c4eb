// Other runners' libraries keep state: matchers, testers, the order of calls. So each file evaluates them anew.
import { Script } from 'node:vm';
import { bundlePath } from '../../../../compiler/installation.js';
import { readFileSync } from '../../../platform/originals.js';
import type { FileRun } from '../../engine/file-run.js';
import { offTheClock } from '../../engine/step.js';
import { SafeMap, SafeWeakMap, unpatched } from '../../engine/unpatched.js';
import { type CacheSlot, readCache, writeCache } from '../../modules/cache.js';
import { type CommonJsFunction, wrapCommonJs } from '../../modules/script.js';

const unsaved = new SafeMap<CacheSlot, Script>();

function compile(name: string, { options: { cacheFolder, isMeasured } }: FileRun): CommonJsFunction {
  const filename = bundlePath(name);
  const source = readFileSync(filename);
  const isCached = cacheFolder && !isMeasured;
  const slot = isCached ? { folder: cacheFolder, name: `library ${name}`, key: process.version, source } : undefined;
  const cachedData = slot && readCache(slot)?.bytecode;
  const script = new Script(wrapCommonJs(source.toString()), { filename, lineOffset: -1, cachedData });
  if (slot && script.cachedDataRejected !== false) unsaved.set(slot, script);
  return script.runInThisContext();
}

/** Gives each file the value that `create` makes for it when it first asks. */
export function perFile<Value>(create: (run: FileRun) => Value): (run: FileRun) => Value {
  const values = new SafeWeakMap<FileRun, Value>();
  return (run) => {
    if (!values.has(run)) values.set(run, create(run));
    return values.get(run) as Value;
  };
}

/** A bundled library, compiled once and evaluated for each file that asks. It may require only Node's modules. */
export function libraryPerFile<Exports>(name: string): (run: FileRun) => Exports {
  let evaluate: CommonJsFunction | undefined;
  return perFile((run) => {
    // Through this one, what the library does to Node's modules is put back after the file.
    const { getBuiltinModule } = process;
    const module = { exports: {} };
    unpatched(() =>
      offTheClock(run, () => {
        evaluate ??= compile(name, run);
        evaluate(module.exports, getBuiltinModule, module, bundlePath(name));
      }),
    );
    return module.exports as Exports;
  });
}

/** Stores V8's code of the libraries. After a file has run, it includes the functions that were called. */
export function saveLibraries(): void {
  if (unsaved.size === 0) return;
  unpatched(() => {
    for (const [slot, script] of unsaved) writeCache(slot, { facts: 0, code: '', bytecode: script.createCachedData() });
  });
  unsaved.clear();
}
