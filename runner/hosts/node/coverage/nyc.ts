// For an nyc around the run. It hooks Node's own `require`, which the tests do not go through, so the worker puts the
// counters in by nyc's settings, and leaves the counts in nyc's folder.
import { join, resolve } from 'node:path';
import { commonJsLoader } from '../../../../compiler/project/commonjs-hooks.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { testExcludeRule } from '../../../dialects/common/coverage/file-rules.js';
import { stringify } from '../../../platform/originals.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { fillLayout, type RanSource } from '../../../protocol/coverage-counts.js';
import type { Method } from './method.js';

/** The options that nyc has worked out. A list with one entry may be a string. */
interface NycConfig {
  cwd: string;
  tempDir?: string;
  tempDirectory?: string;
  instrument?: boolean;
  include?: string | string[];
  exclude?: string | string[];
  extension?: string | string[];
  excludeNodeModules?: boolean;
  ignoreClassMethod?: string | string[];
  ignoreClassMethods?: string | string[];
}

/** Where code that Istanbul itself has instrumented keeps its counts, as with Babel's plugin. */
const ISTANBUL_GLOBAL = '__coverage__';

const list = (value: string | string[] = []): string[] => [value].flat();

/** nyc's hooks are accessors that wrap whatever is assigned, so the loader could neither replace nor restore them. */
function unhook(): void {
  const handlers = commonJsLoader._extensions;
  const forScripts = handlers['.js'];
  for (const [extension, { set }] of Object.entries(Object.getOwnPropertyDescriptors(handlers))) {
    if (!set) continue;
    if (extension !== '.js') delete handlers[extension];
    else Object.defineProperty(handlers, extension, { value: forScripts, writable: true });
  }
}

export class Nyc {
  readonly method: Method;
  private readonly folder: string;

  /** `text` is the value of NYC_CONFIG. */
  constructor(text: string) {
    const config: NycConfig = JSON.parse(text);
    const isChosen = testExcludeRule({
      root: config.cwd,
      include: list(config.include),
      exclude: list(config.exclude),
      extensions: ['.js', ...list(config.extension)],
      excludeNodeModules: config.excludeNodeModules,
    });
    this.method = {
      measures: (file) => config.instrument !== false && isChosen(file),
      instruments: true,
      ignoreClassMethods: list(config.ignoreClassMethods ?? config.ignoreClassMethod),
    };
    this.folder = resolve(config.cwd, config.tempDirectory ?? config.tempDir ?? '.nyc_output');
    unhook();
    // It is there from the start, so that it is not taken for something that a test file left behind.
    Reflect.set(globalThis, ISTANBUL_GLOBAL, Reflect.get(globalThis, ISTANBUL_GLOBAL) ?? {});
  }

  /** nyc adds up all the files in its folder. */
  write(name: string, counted: { source: RanSource; hits: number[] }[]): void {
    const theirs: Record<string, unknown> = Reflect.get(globalThis, ISTANBUL_GLOBAL) ?? {};
    const ours = counted.flatMap(({ source: { file, text, mappings, layout }, hits }) => {
      const inputSourceMap = mappings && sourceMapOf(mappings, file, text);
      return layout ? [[file, { ...fillLayout(file, layout, hits), inputSourceMap }]] : [];
    });
    writeAtomically(join(this.folder, name), stringify({ ...theirs, ...Object.fromEntries(ours) }));
    for (const file of Object.keys(theirs)) delete theirs[file];
  }
}
