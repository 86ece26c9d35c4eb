// Connects the loader to `import()` and `require`.

import Module, { isBuiltin } from 'node:module';
import { isLoadingOwn } from '../../../compiler/lazy.js';
import { type CommonJsModule, commonJsLoader, hookRequire } from '../../../compiler/project/commonjs-hooks.js';
import { isTypeScript } from '../../../compiler/project/paths.js';
import { resolveInProject, resolveModule } from '../../../compiler/project/resolve.js';
import { IMPORT_KEY } from '../../../compiler/transform/module-shape.js';
import { expectRawOutput } from '../channel.js';
import { currentRun } from '../engine/current.js';
import { anticipate, watchBuiltin } from '../isolation/process-guard.js';
import { isServed, refuseOtherRunner, servedModule } from '../served.js';
import { evaluate, load } from './evaluate.js';
import { followBuiltinSync, refreshSharedExports } from './foreign.js';
import type { Instance } from './instance.js';
import { forgetProjectInstances, link, reportWarnings } from './link.js';
import { mapStackTraces, placeSyntaxError } from './positions.js';
import { finishSources, sourceOf } from './source.js';
import { codedError, fileTarget, isDependency, targetOf } from './target.js';

let hasUsedRequire = false;

async function importFrom(importer: string, specifier: unknown): Promise<object> {
  const text = `${specifier}`;
  // The importer runs on before anything is loaded, as it does in Node.
  await undefined;
  return (await load(targetOf(text, importer, true), true)).namespace;
}

/** What `require` gives for an ES module. */
function requiredValue({ namespace, commonJs }: Instance): unknown {
  if (commonJs && Object.keys(namespace).length === 0) return commonJs.exports;
  if ('module.exports' in namespace) return namespace['module.exports'];
  if (!('default' in namespace) || '__esModule' in namespace) return namespace;
  return Object.create(null, { ...Object.getOwnPropertyDescriptors(namespace), __esModule: { value: true } });
}

function requireProjectFile(module: CommonJsModule, file: string): boolean {
  if (isDependency(file)) {
    if (!isLoadingOwn()) anticipate();
    return false;
  }
  const source = sourceOf(file, true);
  if (!source.facts.shape) {
    reportWarnings(source);
    try {
      module._compile(source.code, file, 'commonjs');
    } catch (error) {
      throw placeSyntaxError(error, source);
    }
    return true;
  }
  const { instance, starts } = link(fileTarget(file), true);
  module.exports = requiredValue(instance);
  if (starts.length > 0 || evaluate(instance)) {
    const message = `require() cannot load ${source.options.name}, which has a top-level await. Use import().`;
    throw codedError('ERR_REQUIRE_ASYNC_MODULE', message);
  }
  module.exports = requiredValue(instance);
  return true;
}

function resolveRequired(specifier: string, importer: string): string | undefined {
  if (isDependency(importer)) return undefined;
  return isTypeScript(importer) ? resolveModule(specifier, importer, 'require') : resolveInProject(specifier, importer);
}

export function installLoader(): void {
  Object.defineProperty(globalThis, Symbol.for(IMPORT_KEY), { value: importFrom });
  mapStackTraces();
  followBuiltinSync();
  hookRequire(requireProjectFile, resolveRequired);
  const { getBuiltinModule } = process;
  process.getBuiltinModule = (name: string): never => {
    const exports = getBuiltinModule(name);
    if (exports) watchBuiltin(exports);
    expectRawOutput();
    return exports as never;
  };
  const loadByNode = commonJsLoader._load;
  commonJsLoader._load = function (specifier, parent, ...rest) {
    const isFromProject = !parent?.filename || !isDependency(parent.filename);
    if (isServed(specifier) && (isFromProject || specifier !== 'mocha')) return servedModule(specifier);
    if (isFromProject) refuseOtherRunner(specifier);
    if (!isLoadingOwn()) expectRawOutput();
    hasUsedRequire = true;
    const exports = loadByNode.call(this, specifier, parent, ...rest);
    if (isBuiltin(specifier)) watchBuiltin(exports as object);
    return exports;
  };
}

/** Forgets every project module, so that the next test file evaluates its own. */
export function resetLoader(): void {
  forgetProjectInstances();
  refreshSharedExports();
  for (const file of hasUsedRequire ? Object.keys(commonJsLoader._cache) : []) {
    // What is no Module is a test's stand-in.
    if (isDependency(file) && commonJsLoader._cache[file] instanceof Module) continue;
    if (currentRun().options.isWatching) currentRun().journal.channel.send({ type: 'loaded', file });
    delete commonJsLoader._cache[file];
  }
  hasUsedRequire = false;
  finishSources();
}
