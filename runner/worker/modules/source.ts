// A project file, compiled. It is kept for the worker's life; what it evaluates to is not.

import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { readBuild } from '../../../compiler/installation.js';
import { loadCompiler } from '../../../compiler/lazy.js';
import { encodingWarnings } from '../../../compiler/project/encoding.js';
import { packageTypeOf } from '../../../compiler/project/package.js';
import { isTypeScript, relativePath } from '../../../compiler/project/paths.js';
import { decodeText } from '../../../compiler/project/read-text.js';
import { tsconfigOf } from '../../../compiler/project/tsconfig.js';
import type { Compiled, CompileOptions } from '../../../compiler/transform/compile.js';
import { inlineMapComment, sourceMapOf } from '../../../compiler/transform/source-map.js';
import type { Place } from '../../../src/failure/place.js';
import { readFileSync, stringify } from '../../platform/originals.js';
import { currentRun } from '../engine/current.js';
import { offTheClock } from '../engine/step.js';
import { withOriginals } from '../isolation/essentials.js';
import { anticipate } from '../isolation/process-guard.js';
import { eagerly } from '../tune.js';
import { type CacheSlot, readCache, writeCache } from './cache.js';

interface Facts extends Pick<Compiled, 'shape' | 'mappings'> {
  warnings: (Place & { message: string })[];
}

/** CommonJS without these words means the same to Node as it would after compiling. */
const NEEDS_COMPILING = /everycheck|\b(?:import|export|using|await)\b|<\/|\/>/;
/** V8 itself refuses bytecode that was made with other flags. */
const BUILD = `${readBuild().digest} ${process.version}`;
const TEMPORARY_FOLDER = tmpdir();
/** Node 20 forgets how a script imports when it comes from bytecode, so `import()` fails in text that it evaluates. */
const EVALUATES_TEXT = /\b(?:eval|Function)\b|\.constructor\b/;

const sources = new Map<string, Source>();
const unsaved = new Set<Source>();

function compile(text: string, options: CompileOptions): Compiled {
  return withOriginals(() => offTheClock(currentRun(), () => loadCompiler().compile(text, options)));
}

export class Source {
  readonly code: string;
  readonly facts: Facts;
  /** Whether it runs as it was written, so that positions need no mapping. */
  readonly isVerbatim: boolean = false;
  readonly options: CompileOptions;
  private readonly slot: CacheSlot | undefined;
  private bytecode: Buffer | undefined;
  private script: vm.Script | undefined;
  private evaluated: unknown;

  constructor(
    readonly file: string,
    readonly bytes: Buffer,
  ) {
    const { root, release = false, cacheFolder, isMeasured = false, isDebugging = false } = currentRun().options;
    const name = relativePath(root, file);
    const inTestCode = currentRun().userCode.isTestCode(name);
    const packageType = packageTypeOf(dirname(file));
    const isPlain =
      !isTypeScript(file) && !/\.(mjs|jsx)$/.test(file) && (packageType !== 'module' || /\.cjs$/.test(file));
    this.isVerbatim = isPlain && !NEEDS_COMPILING.test(this.text);
    this.options = {
      name,
      packageType,
      compilerOptions: this.isVerbatim ? {} : tsconfigOf(file).compilerOptions,
      strip: release && !inTestCode,
      explain: true,
      inTestCode,
      runnerPath: file,
      sourceMap: isDebugging || (isMeasured && !inTestCode),
    };
    if (this.isVerbatim) {
      this.code = this.text;
      this.facts = { shape: undefined, warnings: encodingWarnings(bytes, name), mappings: undefined };
      return;
    }
    // Entries for temporary files would pile up.
    if (cacheFolder && !isDebugging && (!name.startsWith('../') || !file.startsWith(TEMPORARY_FOLDER))) {
      const key = BUILD + stringify({ ...this.options, sourceMap: false });
      this.slot = { folder: cacheFolder, name: `${name} ${this.options.strip} ${inTestCode}`, key, source: bytes };
    }
    const cached = this.slot && readCache<Facts>(this.slot);
    if (cached) {
      this.code = cached.code;
      this.facts = cached.facts;
      this.bytecode = cached.bytecode;
      return;
    }
    const { code, shape, warnings, mappings } = compile(this.text, this.options);
    const map = isDebugging && sourceMapOf(mappings as string, pathToFileURL(file).href, this.text);
    this.code = map ? code + inlineMapComment(map) : code;
    this.facts = { shape, warnings: [...encodingWarnings(bytes, name), ...warnings], mappings };
    unsaved.add(this);
  }

  get text(): string {
    return decodeText(this.bytes);
  }

  /** From the code to the text. Most runs never ask, so it is made when first needed. */
  get mappings(): string {
    if (this.facts.mappings === undefined) {
      const { mappings } = compile(this.text, { ...this.options, sourceMap: true });
      this.facts.mappings = mappings ?? '';
      unsaved.add(this);
    }
    return this.facts.mappings;
  }

  /** The generator function that an ES module has become. */
  get factory(): unknown {
    if (this.script) return this.evaluated;
    // Bytecode that was made without coverage has no counters.
    const cachedData = currentRun().options.isMeasured ? undefined : this.bytecode;
    const importModuleDynamically = vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
    const create = (): vm.Script =>
      new vm.Script(this.code, { filename: this.file, cachedData, importModuleDynamically });
    // Nearly every function of a test file is called.
    this.script = this.options.inTestCode && !cachedData ? eagerly(create) : create();
    if (this.script.cachedDataRejected !== false && this.keepsBytecode) unsaved.add(this);
    this.evaluated = this.script.runInThisContext();
    return this.evaluated;
  }

  private get keepsBytecode(): boolean {
    return !currentRun().options.isMeasured && !EVALUATES_TEXT.test(this.code);
  }

  save(): void {
    if (!this.slot) return;
    // Taken after the tests have run, the bytecode includes every function that they called.
    const bytecode = this.keepsBytecode ? this.script?.createCachedData() : this.bytecode;
    writeCache(this.slot, { facts: this.facts, code: this.code, bytecode });
  }
}

/** A file as it is compiled for this run. With `isFresh` it is read again, since a test may have written it. */
export function sourceOf(file: string, isFresh: boolean): Source {
  if (currentRun().options.isWatching) currentRun().journal.channel.send({ type: 'loaded', file });
  let known = sources.get(file);
  if (file === currentRun().assignment.file && !known?.options.inTestCode) known = undefined;
  if (known && !isFresh) return known;
  const bytes = readFileSync(file);
  if (known?.bytes.equals(bytes)) return known;
  const source = new Source(file, bytes);
  sources.set(file, source);
  anticipate(source.code);
  return source;
}

export function knownSource(file: string): Source | undefined {
  return sources.get(file);
}

/** Stores what this file's run compiled, and lets go of the test file, which no other is likely to need. */
export function finishSources(): void {
  if (unsaved.size > 0) {
    withOriginals(() => {
      for (const source of unsaved) source.save();
    });
  }
  unsaved.clear();
  sources.delete(currentRun().assignment.file);
}
