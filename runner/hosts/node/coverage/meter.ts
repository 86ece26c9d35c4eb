// Measures the files that a worker loads, and leaves the counts for the parent, or for the c8 or nyc around the run.
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInNodeModules, isScript } from '../../../../compiler/project/paths.js';
import { decodeText } from '../../../../compiler/project/read-text.js';
import type { FileRun } from '../../../engine/file-run.js';
import { offTheClock } from '../../../engine/step.js';
import { unpatched } from '../../../engine/unpatched.js';
import { now, readFileSync, stringify } from '../../../platform/originals.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import type { CoverageTask } from '../../../protocol/coverage.js';
import {
  CHILDREN_FOLDER,
  COUNTS_FOLDER,
  countsPrefixOf,
  type RanSource,
  SOURCES_FOLDER,
  type TakenCounts,
} from '../../../protocol/coverage-counts.js';
import type { Assignment, RunOptions } from '../../../protocol/messages.js';
import { pathOfScript } from '../../../protocol/original-ranges.js';
import type { Sources } from '../modules/sources.js';
import type { LoadingStyle } from '../modules/style.js';
import { Counters } from './counters.js';
import { countsInRewritten } from './exact-ranges.js';
import { type Method, methodOf } from './method.js';
import { Nyc } from './nyc.js';
import { countsInText } from './overlay.js';
import { V8Counts } from './profiler.js';
import { joinMappings, keyOf, type Rewrite, Rewriter } from './rewrite.js';

/** Where a c8 around this run has Node leave its counts. Node's own would have the offsets of compiled code. */
const C8_FOLDER = process.env.NODE_V8_COVERAGE;

type Ran = NonNullable<Rewrite['ran']>;

export class Meter {
  private task: CoverageTask | undefined;
  private cacheFolder: string | undefined;
  private root = '';
  /** Absent for our own coverage, which changes no code. */
  private method: Method | undefined;
  private readonly nyc: Nyc | undefined;
  private readonly counters = new Counters();
  private v8: V8Counts | undefined;
  /** Each style that was given, and each that was made, by the one to load with. */
  private styles = new WeakMap<LoadingStyle, LoadingStyle>();
  private readonly unwrapped = new WeakMap<LoadingStyle, LoadingStyle>();
  /** What was last made of each measured file. */
  private readonly rewrites = new Map<string, Rewrite>();
  private readonly instrumented = new Map<string, RanSource>();
  /** The files that were transformed, as they were before that. */
  private readonly originals = new Map<string, Buffer>();
  private readonly written = new Set<string>();
  /** Of the files that did not run, or could not be measured. */
  private readonly remarks: TakenCounts[] = [];

  constructor(nycConfig: string | undefined) {
    this.nyc = nycConfig ? new Nyc(nycConfig) : undefined;
  }

  get isSlowedDown(): boolean {
    return !!this.v8?.isSlowedDown;
  }

  turnTo({ coverage: task, cacheFolder, root }: RunOptions): void {
    const settings = task?.settings;
    if (stringify(task) !== stringify(this.task)) this.styles = new WeakMap();
    // A warm worker serves one run after another, and each has its own folder.
    if (task?.folder !== this.task?.folder) this.written.clear();
    this.task = task;
    this.followChildren();
    this.cacheFolder = cacheFolder;
    this.root = root;
    this.method = settings ? methodOf(settings, task.setUpFiles) : this.nyc?.method;
    if (this.v8 || !(C8_FOLDER || (task && settings?.provider !== 'istanbul'))) return;
    // Starting resets the counters, so Node first writes what it has.
    if (C8_FOLDER) process.getBuiltinModule('node:v8').takeCoverage();
    this.v8 = new V8Counts();
  }

  /** Node hands this variable on to every process that is started from here, whatever environment that is given. */
  private followChildren(): void {
    const { task } = this;
    const settings = task?.settings;
    if (task && (!settings || (settings.dialect === 'vitest' && settings.countsChildren)))
      process.env.NODE_V8_COVERAGE = join(task.folder, CHILDREN_FOLDER);
  }

  styleFor(given: LoadingStyle): LoadingStyle {
    const style = this.unwrapped.get(given) ?? given;
    const wrapped = this.styles.get(style) ?? this.wrap(style);
    this.styles.set(style, wrapped);
    this.unwrapped.set(wrapped, style);
    return wrapped;
  }

  private wrap(style: LoadingStyle): LoadingStyle {
    const { method, rewrites } = this;
    const rewriter = method && new Rewriter(method, style, this.root, this.cacheFolder);
    const known = new Map<string, boolean>();
    const measures = (file: string): boolean => {
      if (!method || !(isScript(file) || style.claims?.(file))) return false;
      const instrumentsSource = !!style.instrumentsSource?.(file);
      return unpatched(() => {
        if (!known.has(file)) known.set(file, method.measures(file, instrumentsSource));
        return known.get(file) as boolean;
      });
    };
    const rewriteOf = (file: string): Rewrite | undefined => (measures(file) ? rewrites.get(file) : undefined);
    const last = new Map<string, { text: string; rewrite: Rewrite }>();
    return {
      ...style,
      claims: (file) => measures(file) || !!style.claims?.(file),
      notesInputs: (file) => !style.claims?.(file) || !!style.notesInputs?.(file),
      transform: (file, text) => {
        if (this.v8 && !isInNodeModules(file)) unpatched(() => this.originals.set(file, readFileSync(file)));
        if (!rewriter || !measures(file)) return style.transform?.(file, text) ?? text;
        const before = unpatched(() => last.get(file));
        const rewrite = before?.text === text ? before.rewrite : rewriter.rewrite(file, text);
        unpatched(() => {
          last.set(file, { text, rewrite });
          this.register(file, rewrite);
        });
        return rewrite.code;
      },
      mappingsOf(file) {
        const rewrite = rewriteOf(file);
        if (rewrite) rewrite.steps = [unpatched(() => joinMappings(rewrite.steps))];
        return rewrite ? rewrite.steps[0] : style.mappingsOf?.(file);
      },
      compiling: (file, own) => ({
        compilerOptions: own,
        ...style.compiling?.(file, own),
        ...(!method?.instruments && rewriteOf(file)?.ran?.source.mappings && { language: 'js' }),
      }),
    };
  }

  private register(file: string, rewrite: Rewrite): void {
    this.rewrites.set(file, rewrite);
    const { ran, error } = rewrite;
    if (error) this.remarks.push({ file, error });
    if (!ran?.source.layout) return;
    this.counters.add(ran.key, ran.source.layout.size);
    this.instrumented.set(ran.key, ran.source);
  }

  /** Leaves a source for the parent, once, and gives what refers to it. */
  private refer({ key, source }: Ran): TakenCounts {
    if (this.task && !this.written.has(key))
      writeAtomically(join(this.task.folder, SOURCES_FOLDER, key), stringify(source));
    this.written.add(key);
    return { file: source.file, key };
  }

  prepareUnloaded(run: FileRun, given: LoadingStyle): void {
    const style = this.styleFor(given);
    const prepare = (file: string): TakenCounts => {
      this.rewrites.delete(file);
      try {
        if (style.claims?.(file)) style.transform?.(file, decodeText(readFileSync(file)));
        const ran = this.rewrites.get(file)?.ran;
        return ran ? this.refer(ran) : { file };
      } catch (error) {
        return { file, error: String((error as Error)?.message ?? error) };
      }
    };
    for (const file of run.assignment.unloaded ?? [])
      this.remarks.push({ ...offTheClock(run, () => prepare(file)), isUnloaded: true });
  }

  /** V8's counts for the task. Those of a c8 around the run are written on the way, since taking resets them. */
  private takeFromV8(v8: V8Counts, sources: Sources, name: string): TakenCounts[] {
    const taken: TakenCounts[] = [];
    const forC8: Profiler.ScriptCoverage[] = [];
    const isOwn = !!this.task && !this.task.settings;
    for (const script of v8.take()) {
      const source = sources.find(pathOfScript(script.url));
      if (!source) {
        forC8.push(script);
        continue;
      }
      const ran = !isOwn && this.rewrites.get(source.file)?.ran;
      if (ran && !ran.source.layout)
        taken.push({ ...this.refer(ran), functions: countsInRewritten(source, script.functions) });
      if (source.role !== 'project' || !(isOwn || C8_FOLDER)) continue;
      const { file } = source;
      const { text, functions } = countsInText(source, this.originals.get(file) ?? source.bytes, script.functions);
      forC8.push({ ...script, url: pathToFileURL(file).href, functions });
      if (isOwn)
        taken.push({ ...this.refer({ key: keyOf(this.root, file, text), source: { file, text } }), functions });
    }
    if (C8_FOLDER) writeAtomically(join(C8_FOLDER, `coverage-${name}`), stringify({ result: forC8 }));
    return taken;
  }

  write(sources: Sources, assignment: Assignment): void {
    unpatched(() => {
      const { task, nyc, v8 } = this;
      const name = `${process.pid}-${now()}.json`;
      const taken = [...this.remarks.splice(0), ...(v8 ? this.takeFromV8(v8, sources, name) : [])];
      const counted = this.counters
        .take()
        .map(([key, hits]) => ({ key, hits, source: this.instrumented.get(key) as RanSource }));
      if (task?.settings) taken.push(...counted.map((ran) => ({ ...this.refer(ran), hits: ran.hits })));
      else nyc?.write(name, counted);
      if (task)
        writeAtomically(
          join(task.folder, COUNTS_FOLDER, countsPrefixOf(task.scope, assignment) + name),
          stringify(taken),
        );
      // The variables have just been put back to what they were in the worker's first run.
      this.followChildren();
    });
  }
}
