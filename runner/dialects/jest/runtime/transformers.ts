// Calls the transformers that our compiler does not stand in for, and keeps what they give.
import { statSync } from 'node:fs';
import { lazily } from '../../../../compiler/lazy.js';
import { earlierMap } from '../../../../compiler/project/earlier-map.js';
import { isTypeScript } from '../../../../compiler/project/paths.js';
import { isThenable } from '../../../../src/failure/condition.js';
import { unpatched } from '../../../engine/unpatched.js';
import { readCache, writeCache } from '../../../hosts/node/modules/cache.js';
import { stringify } from '../../../platform/originals.js';
import type { JestOptions, Transform } from '../options.js';

type Module = NonNullable<Transform['module']>;

interface Output {
  code: string;
  /** Of a source map from the code to the text, where the lines have moved. */
  mappings?: string | undefined;
}

export interface Transformer {
  transform(file: string, text: string): string;
  mappingsOf(file: string): string | undefined;
}

// biome-ignore lint/suspicious/noExplicitAny: they are the project's own, of any version
type Untyped = any;

interface Tool {
  transform(file: string, text: string): Output;
  /** What else than the text and the configuration its output depends on. */
  keyOf?(file: string, text: string): unknown;
}

/** Our compiler knows the calls that these offer by their imports. */
const IMPORTS_RUNNER = /["'](@jest\/globals|everycheck)/;

/** Lines are left as they are, for stack traces. */
function viaBabel({ file, config }: Module, { rootDir, keepsModules }: JestOptions): Tool {
  const load = lazily<Untyped>(file);
  return {
    transform(filename, text) {
      const supportsStaticESM = keepsModules || IMPORTS_RUNNER.test(text);
      const caller = {
        name: 'babel-jest',
        supportsStaticESM,
        supportsDynamicImport: true,
        supportsTopLevelAwait: true,
      };
      const given = { cwd: rootDir, ...config, filename, caller, retainLines: true, sourceMaps: false, compact: false };
      return { code: load().transformSync(text, given)?.code ?? text };
    },
  };
}

/** Takes out Flow's types, and leaves the lines, the imports and JSX. */
function withoutFlow({ file }: Module): Tool {
  const load = lazily<typeof import('sucrase')>(file);
  const options = { jsxRuntime: 'preserve', keepUnusedImports: true } as const;
  return {
    transform: (filePath, text) =>
      isTypeScript(filePath)
        ? { code: text }
        : load().transform(text, { ...options, transforms: ['flow', 'jsx'], filePath }),
  };
}

function viaInterface({ file, config }: Module, options: JestOptions): Tool {
  const load = lazily<Untyped>(file);
  const lists = { transform: [], extensionsToTreatAsEsm: [], testMatch: [], testRegex: [] };
  const project = { ...options, cwd: process.cwd(), ...lists };
  const fixed = { config: project, configString: stringify(project), transformerConfig: config, instrument: false };
  let transformer: Untyped;
  const call = (method: string, filename: string, text: string): Untyped => {
    const exported = load().default ?? load();
    transformer ??= exported.createTransformer?.(config) ?? exported;
    if (isThenable(transformer) || typeof (transformer as Untyped).process !== 'function')
      throw new Error(`The transformer ${file} is not supported: it has no synchronous "process".`);
    return transformer[method]?.(text, filename, {
      ...fixed,
      cacheFS: new Map(),
      supportsStaticESM: options.keepsModules,
    });
  };
  return {
    keyOf: (filename, text) => call('getCacheKey', filename, text),
    transform(filename, text) {
      const result = call('process', filename, text);
      const code = result?.code ?? result;
      if (typeof code !== 'string') throw new TypeError(`The transformer ${file} gave no code for ${filename}.`);
      const map = typeof result.map === 'string' ? JSON.parse(result.map) : (result.map ?? earlierMap(filename, code));
      return { code, mappings: map?.mappings };
    },
  };
}

const TOOLS = { babel: viaBabel, flow: withoutFlow, transformer: viaInterface };

/** A transformer that is asked once for each text. */
export function createTransformer(module: Module, options: JestOptions, folder: string | undefined): Transformer {
  const { transform, keyOf } = TOOLS[module.kind](module, options);
  const { NODE_ENV, BABEL_ENV } = process.env;
  const base = stringify([
    options.digest,
    options.keepsModules,
    module,
    statSync(module.file).ctimeMs,
    NODE_ENV,
    BABEL_ENV,
  ]);
  const known = new Map<string, Output & { text: string }>();

  function throughCache(file: string, text: string): Output {
    const slot = folder && {
      folder,
      name: `transformed ${file}`,
      key: base + keyOf?.(file, text),
      source: Buffer.from(text),
    };
    const cached = slot && readCache<Omit<Output, 'code'>>(slot);
    if (cached) return { ...cached.facts, code: cached.code };
    const { code, mappings } = transform(file, text);
    if (slot) writeCache(slot, { facts: { mappings }, code, bytecode: undefined });
    return { code, mappings };
  }

  return {
    transform: (file, text) =>
      unpatched(() => {
        if (known.get(file)?.text !== text) known.set(file, { text, ...throughCache(file, text) });
        return known.get(file)?.code as string;
      }),
    mappingsOf: (file) => known.get(file)?.mappings,
  };
}
