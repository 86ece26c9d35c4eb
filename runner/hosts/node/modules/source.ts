// A file, compiled. It is kept for the worker's life; what it evaluates to is not.

import { existsSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Script } from 'node:vm';
import { loadCompiler } from '../../../../compiler/lazy.js';
import { compilerIdentity } from '../../../../compiler/project/compiler-identity.js';
import { encodingWarnings } from '../../../../compiler/project/encoding.js';
import { decodeText } from '../../../../compiler/project/read-text.js';
import type { Compiled, CompileOptions } from '../../../../compiler/transform/compile.js';
import { inlineMapComment, sourceMapOf } from '../../../../compiler/transform/source-map.js';
import type { Place } from '../../../../src/failure/place.js';
import { stringify } from '../../../platform/originals.js';
import type { RunOptions } from '../../../protocol/messages.js';
import { type CacheSlot, isStored, readCache, writeCache } from './cache.js';
import { type CompilePlan, mayBeCommonJs, type Role } from './compile-plan.js';
import {
  BYTECODE_CAN_IMPORT,
  createCommonJsFunction,
  createScript,
  eagerly,
  type Import,
  runScript,
  wrapCommonJs,
} from './script.js';
import type { LoadingStyle } from './style.js';

interface Facts extends Pick<Compiled, 'shape' | 'mappings'> {
  warnings: (Place & { message: string })[];
  /** Where a `line:column` of the code lies in the text, for those that have been looked up. */
  positions?: Record<string, { line: number; column: number } | undefined>;
}

/** What a source needs of the worker that it is in. */
export interface SourceHost {
  readonly options: RunOptions;
  readonly style: LoadingStyle;
  /** Does the runner's own work, which counts towards no timeout and which no mock can reach. */
  asOwnWork<Result>(work: () => Result): Result;
  readonly load: Import;
  readonly inputs: { modules: { useSource(source: Source, bytes: Buffer): void } } | undefined;
  /** The sources that have more to store than the cache has. */
  readonly unsaved: Set<Source>;
}

const CALLS_IMPORT = /\bimport\s*\(/;
const EVALUATES_TEXT = /\b(?:eval|Function)\b|\.constructor\b/;
const AS_WRITTEN: Facts = { shape: undefined, warnings: [], mappings: undefined };
const TEMPORARY_FOLDER = tmpdir();

let realTemporaryFolder: string | undefined;

/** Entries for such files would pile up in the cache. A project that is itself in that folder may have neighbours. */
function isTemporary(file: string, root: string): boolean {
  if (file.startsWith(root + sep)) return false;
  realTemporaryFolder ??= (existsSync(TEMPORARY_FOLDER) ? realpathSync(TEMPORARY_FOLDER) : TEMPORARY_FOLDER) + sep;
  const top = file.slice(0, file.indexOf(sep, realTemporaryFolder.length) + 1 || undefined);
  return file.startsWith(realTemporaryFolder) && !(root + sep).startsWith(top);
}

/** A source map is made when it is needed, so whether one was asked for does not tell two results apart. */
function keyOf({ role, options, isPlain }: CompilePlan): string {
  return stringify([role, isPlain, { ...options, sourceMap: false }]);
}

export class Source {
  code = '';
  facts: Facts = AS_WRITTEN;
  /** Whether it runs as it was written, so that positions need no mapping. */
  isVerbatim = false;
  readonly role: Role;
  readonly options: CompileOptions;
  private readonly key: string;
  private readonly slot: CacheSlot | undefined;
  /** The cache had no entry for it, not even one that is out of date. */
  private isNew = false;
  private bytecode: Buffer | undefined;
  private script: Script | undefined;
  private evaluated: unknown;

  constructor(
    private readonly host: SourceHost,
    readonly file: string,
    readonly bytes: Buffer,
    plan: CompilePlan,
  ) {
    const { root, cacheFolder, isDebugging } = host.options;
    const { role, options } = plan;
    this.role = role;
    this.options = options;
    this.key = keyOf(plan);
    if (plan.isPlain) {
      this.takeAsWritten();
      this.facts = { ...AS_WRITTEN, warnings: encodingWarnings(bytes, options.name) };
      return;
    }
    if (cacheFolder && !isDebugging && !isTemporary(file, root)) {
      const name = `${options.name} ${options.strip} ${role}`;
      // V8's flags need no place in the key: V8 itself refuses bytecode that was made with others.
      this.slot = { folder: cacheFolder, name, key: compilerIdentity() + this.key, source: bytes };
    }
    const cached = this.slot && readCache<Facts>(this.slot);
    this.isNew = !cached && !!this.slot && !isStored(this.slot);
    if (cached) {
      ({ code: this.code, facts: this.facts, bytecode: this.bytecode } = cached);
      if (this.code === '') this.takeAsWritten();
    } else if (
      options.isStrict ||
      !(role === 'package' && mayBeCommonJs(file, options.packageType) && this.isCommonJs())
    )
      this.compile();
  }

  /** Whether it was compiled in this way. */
  follows(plan: CompilePlan): boolean {
    return keyOf(plan) === this.key;
  }

  /** Has its cache entry written after this test file. */
  markUnsaved(): void {
    this.host.unsaved.add(this);
  }

  private takeAsWritten(): void {
    this.code = this.text;
    this.isVerbatim = true;
  }

  /** As in Node, a package's script is an ES module only if it cannot be anything else. */
  private isCommonJs(): boolean {
    this.takeAsWritten();
    try {
      return !!this.factory;
    } catch {
      this.isVerbatim = false;
      return false;
    }
  }

  private compile(): void {
    const { text, options, host } = this;
    const { code, shape, warnings, mappings } = host.asOwnWork(() => loadCompiler().compile(text, options));
    const map = host.options.isDebugging && mappings && sourceMapOf(mappings, pathToFileURL(this.file).href, text);
    this.code = map ? code + inlineMapComment(map) : code;
    const all = this.role === 'package' ? [] : [...encodingWarnings(this.bytes, options.name), ...warnings];
    this.facts = { shape, warnings: all, mappings };
    this.markUnsaved();
  }

  get text(): string {
    return decodeText(this.bytes);
  }

  /** From the code to the text. Most runs never ask, so it is made when first needed. */
  get mappings(): string {
    if (this.facts.mappings === undefined) {
      const { mappings } = this.host.asOwnWork(() =>
        loadCompiler().compile(this.text, { ...this.options, sourceMap: true }),
      );
      this.facts.mappings = mappings ?? '';
      this.markUnsaved();
    }
    return this.facts.mappings;
  }

  /** From the text to the file on disk, if another tool has made the one of the other. */
  get earlierMappings(): string | undefined {
    return this.host.style.mappingsOf?.(this.file);
  }

  /** The function that evaluates it: a generator function, for an ES module. */
  get factory(): unknown {
    this.evaluated ??=
      this.facts.shape || this.role === 'package'
        ? this.evaluateScript()
        : createCommonJsFunction(this.code, this.file, this.host.load);
    return this.evaluated;
  }

  private evaluateScript(): unknown {
    const { host, role } = this;
    // Bytecode that was made without coverage has no counters.
    const cachedData = host.options.isMeasured ? undefined : this.bytecode;
    const code = this.facts.shape ? this.code : wrapCommonJs(this.code);
    // A package's lines stay as they were, after the one that comes first.
    const lineOffset = role === 'package' ? -1 : 0;
    const create = (): Script => createScript(code, this.file, host.load, { cachedData, lineOffset });
    // Nearly every function of a test file is called.
    this.script = role === 'test' && !cachedData ? eagerly(create) : create();
    if (this.script.cachedDataRejected !== false && this.keepsBytecode) this.markUnsaved();
    return runScript(this.script);
  }

  private get keepsBytecode(): boolean {
    if (!this.slot || this.host.options.isMeasured) return false;
    return (
      BYTECODE_CAN_IMPORT ||
      !(CALLS_IMPORT.test(this.code) || (this.role !== 'package' && EVALUATES_TEXT.test(this.code)))
    );
  }

  save(): void {
    // Workers load the same packages at the same time, and the first to finish stores them for all.
    const isStoredByOther = this.isNew && this.role === 'package' && !!this.slot && isStored(this.slot);
    this.isNew = false;
    if (!this.slot || isStoredByOther) return;
    // Taken after the tests have run, the bytecode includes every function that they called.
    const bytecode = this.keepsBytecode ? this.script?.createCachedData() : this.bytecode;
    writeCache(this.slot, { facts: this.facts, code: this.isVerbatim ? '' : this.code, bytecode });
  }
}
