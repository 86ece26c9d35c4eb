// A file, compiled. It is kept for the worker's life; what it evaluates to is not.

import { existsSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Script } from 'node:vm';
import { readBuild } from '../../../../compiler/installation.js';
import { loadCompiler } from '../../../../compiler/lazy.js';
import { encodingWarnings } from '../../../../compiler/project/encoding.js';
import { needsCompiling } from '../../../../compiler/project/needs-compiling.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import { decodeText } from '../../../../compiler/project/read-text.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import type { Compiled, CompileOptions } from '../../../../compiler/transform/compile.js';
import { inlineMapComment, sourceMapOf } from '../../../../compiler/transform/source-map.js';
import type { Place } from '../../../../src/failure/place.js';
import { stringify } from '../../../platform/originals.js';
import type { RunOptions } from '../../../protocol/messages.js';
import { type CacheSlot, readCache, writeCache } from './cache.js';
import {
  BYTECODE_CAN_IMPORT,
  createCommonJsFunction,
  createScript,
  eagerly,
  type Import,
  wrapCommonJs,
} from './script.js';
import type { LoadingStyle } from './style.js';

interface Facts extends Pick<Compiled, 'shape' | 'mappings'> {
  warnings: (Place & { message: string })[];
}

/** What a source needs of the worker that it is in. */
export interface SourceHost {
  readonly options: RunOptions;
  readonly style: LoadingStyle;
  /** Does the runner's own work, which no test is charged for and no mock can reach. */
  aside<Result>(work: () => Result): Result;
  readonly load: Import;
  /** The sources that have more to store than the cache has. */
  readonly unsaved: Set<Source>;
}

/** Whose a file is. That of a package is neither explained nor stripped, and no tsconfig.json applies to it. */
export type Role = 'test' | 'project' | 'package';

const CALLS_IMPORT = /\bimport\s*\(/;
const EVALUATES_TEXT = /\b(?:eval|Function)\b|\.constructor\b/;
/** V8 itself refuses bytecode that was made with other flags. */
const BUILD = `${readBuild().digest} ${process.version}`;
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

/** As for Node, a package.json does not reach into node_modules. */
function packageTypeOf(file: string): string | undefined {
  const found = nearestPackage(dirname(file));
  return found && !isInNodeModules(file.slice(dirname(found.file).length))
    ? (found.contents.type as string)
    : undefined;
}

export class Source {
  code = '';
  facts: Facts = AS_WRITTEN;
  /** Whether it runs as it was written, so that positions need no mapping. */
  isVerbatim = false;
  readonly options: CompileOptions;
  private readonly slot: CacheSlot | undefined;
  private bytecode: Buffer | undefined;
  private script: Script | undefined;
  private evaluated: unknown;

  constructor(
    private readonly workshop: SourceHost,
    readonly file: string,
    readonly bytes: Buffer,
    readonly role: Role,
  ) {
    const { root, release = false, cacheFolder, isMeasured = false, isDebugging = false } = workshop.options;
    const name = relativePath(root, file);
    const isJson = file.endsWith('.json');
    const packageType =
      isJson || (role === 'package' && workshop.style.ignoresPackageType) ? undefined : packageTypeOf(file);
    const mayBeCommonJs =
      !isTypeScript(file) && !/\.(mjs|jsx)$/.test(file) && (packageType !== 'module' || /\.cjs$/.test(file));
    const isPlain = isJson || (role !== 'package' && mayBeCommonJs && !needsCompiling(this.text, role === 'test'));
    this.options = {
      name,
      packageType,
      compilerOptions:
        isPlain || role === 'package' ? {} : { ...tsconfigOf(file).compilerOptions, ...workshop.style.compilerOptions },
      strip: release && role === 'project',
      explain: role !== 'package',
      inTestCode: role === 'test',
      ignoresReturned: workshop.style.ignoresReturned,
      runnerPath: file,
      isLenient: role !== 'package' && workshop.style.isLenient,
      sourceMap: role !== 'package' && (isDebugging || (isMeasured && role === 'project')),
    };
    if (isPlain) {
      this.takeAsWritten();
      this.facts = { ...AS_WRITTEN, warnings: encodingWarnings(bytes, name) };
      return;
    }
    if (role !== 'package' || workshop.style.compilesPackage?.(file))
      Object.assign(this.options, workshop.style.compiling?.(file, this.options.compilerOptions));
    if (cacheFolder && !isDebugging && !isTemporary(file, root)) {
      const key = BUILD + stringify({ ...this.options, sourceMap: false });
      this.slot = { folder: cacheFolder, name: `${name} ${this.options.strip} ${role}`, key, source: bytes };
    }
    const cached = this.slot && readCache<Facts>(this.slot);
    if (cached) {
      ({ code: this.code, facts: this.facts, bytecode: this.bytecode } = cached);
      if (this.code === '') this.takeAsWritten();
    } else if (!(role === 'package' && mayBeCommonJs && this.isCommonJs())) this.compile();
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
    const { text, options, workshop } = this;
    const { code, shape, warnings, mappings } = workshop.aside(() => loadCompiler().compile(text, options));
    const map = workshop.options.isDebugging && mappings && sourceMapOf(mappings, pathToFileURL(this.file).href, text);
    this.code = map ? code + inlineMapComment(map) : code;
    const all = this.role === 'package' ? [] : [...encodingWarnings(this.bytes, options.name), ...warnings];
    this.facts = { shape, warnings: all, mappings };
    workshop.unsaved.add(this);
  }

  get text(): string {
    return decodeText(this.bytes);
  }

  /** From the code to the text. Most runs never ask, so it is made when first needed. */
  get mappings(): string {
    if (this.facts.mappings === undefined) {
      const { mappings } = this.workshop.aside(() =>
        loadCompiler().compile(this.text, { ...this.options, sourceMap: true }),
      );
      this.facts.mappings = mappings ?? '';
      this.workshop.unsaved.add(this);
    }
    return this.facts.mappings;
  }

  /** From the text to the file on disk, if another tool has made the one of the other. */
  get earlierMappings(): string | undefined {
    return this.workshop.style.mappingsOf?.(this.file);
  }

  /** The function that evaluates it: a generator function, for an ES module. */
  get factory(): unknown {
    this.evaluated ??=
      this.facts.shape || this.role === 'package'
        ? this.runScript()
        : createCommonJsFunction(this.code, this.file, this.workshop.load);
    return this.evaluated;
  }

  private runScript(): unknown {
    const { workshop, role } = this;
    // Bytecode that was made without coverage has no counters.
    const cachedData = workshop.options.isMeasured ? undefined : this.bytecode;
    const code = this.facts.shape ? this.code : wrapCommonJs(this.code);
    // A package's lines stay as they were, after the one that comes first.
    const lineOffset = role === 'package' ? -1 : 0;
    const create = (): Script => createScript(code, this.file, workshop.load, { cachedData, lineOffset });
    // Nearly every function of a test file is called.
    this.script = role === 'test' && !cachedData ? eagerly(create) : create();
    if (this.script.cachedDataRejected !== false && this.keepsBytecode) workshop.unsaved.add(this);
    return this.script.runInThisContext();
  }

  private get keepsBytecode(): boolean {
    if (!this.slot || this.workshop.options.isMeasured) return false;
    return (
      BYTECODE_CAN_IMPORT ||
      !(CALLS_IMPORT.test(this.code) || (this.role !== 'package' && EVALUATES_TEXT.test(this.code)))
    );
  }

  save(): void {
    if (!this.slot) return;
    // Taken after the tests have run, the bytecode includes every function that they called.
    const bytecode = this.keepsBytecode ? this.script?.createCachedData() : this.bytecode;
    writeCache(this.slot, { facts: this.facts, code: this.isVerbatim ? '' : this.code, bytecode });
  }
}
