// Calls the transformers that our compiler does not stand in for.
import { statSync } from 'node:fs';
import { lazily } from '../../../../compiler/lazy.js';
import { isThenable } from '../../../../src/failure/condition.js';
import { stringify } from '../../../platform/originals.js';
import type { JestOptions, Transform } from '../../../protocol/jest.js';
import { unpatched } from '../../engine/unpatched.js';
import { readCache, writeCache } from '../../modules/cache.js';

type Module = NonNullable<Transform['module']>;
export type Transformer = (file: string, text: string) => string;

// biome-ignore lint/suspicious/noExplicitAny: they are the project's own, of any version
type Untyped = any;

/** Modules and lines are left as they are, for our compiler and for stack traces. */
function viaBabel(
  { file, config }: Module,
  { rootDir }: JestOptions,
  cacheFolder: string | undefined,
  digest: string,
): Transformer {
  const load = lazily<Untyped>(file);
  const caller = {
    name: 'babel-jest',
    supportsStaticESM: true,
    supportsDynamicImport: true,
    supportsTopLevelAwait: true,
  };
  const key = stringify([digest, config, statSync(file).ctimeMs, process.env.NODE_ENV, process.env.BABEL_ENV]);
  return (filename, text) => {
    const slot = cacheFolder && { folder: cacheFolder, name: `babel ${filename}`, key, source: Buffer.from(text) };
    const cached = slot && readCache(slot);
    if (cached) return cached.code;
    const given = { cwd: rootDir, ...config, filename, caller, retainLines: true, sourceMaps: false, compact: false };
    const code: string = load().transformSync(text, given)?.code ?? text;
    if (slot) writeCache(slot, { facts: 0, code, bytecode: undefined });
    return code;
  };
}

function viaInterface({ file, config }: Module, options: JestOptions): Transformer {
  const load = lazily<Untyped>(file);
  const project = {
    ...options,
    cwd: process.cwd(),
    transform: [],
    extensionsToTreatAsEsm: [],
    testMatch: [],
    testRegex: [],
  };
  const given = { config: project, configString: stringify(project), transformerConfig: config, instrument: false };
  let transformer: Untyped;
  return (filename, text) => {
    const exported = load().default ?? load();
    transformer ??= exported.createTransformer?.(config) ?? exported;
    if (isThenable(transformer) || typeof (transformer as Untyped).process !== 'function')
      throw new Error(`The transformer ${file} is not supported: it has no synchronous "process".`);
    const result = transformer.process(text, filename, {
      ...given,
      cacheFS: new Map(),
      supportsStaticESM: options.keepsModules,
    });
    const code = result?.code ?? result;
    if (typeof code !== 'string') throw new TypeError(`The transformer ${file} gave no code for ${filename}.`);
    return code;
  };
}

/** A transformer that is asked once for each text. */
export function createTransformer(module: Module, options: JestOptions, cacheFolder: string | undefined): Transformer {
  const transform = module.isBabel
    ? viaBabel(module, options, cacheFolder, options.digest)
    : viaInterface(module, options);
  const known = new Map<string, { text: string; code: string }>();
  return (file, text) =>
    unpatched(() => {
      if (known.get(file)?.text !== text) known.set(file, { text, code: transform(file, text) });
      return known.get(file)?.code as string;
    });
}
