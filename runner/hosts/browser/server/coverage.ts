// Measures the modules that pages load, and leaves the counts for the parent as a Node worker does.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join, resolve } from 'node:path';
import type { Plugin } from 'vite';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily, loadTraceMapping } from '../../../../compiler/lazy.js';
import { isInNodeModules, isScript, relativePath } from '../../../../compiler/project/paths.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { lineStarts } from '../../../../compiler/transform/lines.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import type { CoverageTask } from '../../../protocol/coverage.js';
import {
  COUNTS_FOLDER,
  COUNTS_GLOBAL,
  type RanSource,
  SOURCES_FOLDER,
  type TakenCounts,
} from '../../../protocol/coverage-counts.js';
import { shortHash } from '../../../protocol/inputs-fingerprint.js';
import { createRangeMapper, originalFunctions, textWithMark } from '../../../protocol/original-ranges.js';
import { isNamedAsTestCode } from '../../../protocol/test-code.js';
import { type Method, methodOf } from '../../node/coverage/method.js';
import { OWN_PATH } from '../protocol.js';
import type { CdpSession, DriverPage } from './driver.js';
import { fileOfId, type Project } from './project.js';

const loadInstrumenter = lazily<typeof import('../../node/coverage/instrument/index.js')>(
  bundlePath('coverage-instrumenter'),
);

type Counts = Profiler.FunctionCoverage[];

export class Coverage {
  /** Absent for our own coverage. */
  private readonly method: Method | undefined;
  /** By file: the source that was given counters. */
  private readonly instrumented = new Map<string, TakenCounts>();
  private readonly written = new Set<string>();

  constructor(
    private readonly task: CoverageTask,
    private readonly settings: BrowserSettings,
  ) {
    this.method = task.settings && methodOf(task.settings, task.setUpFiles);
    if (settings.name !== 'chromium' && !this.method?.instruments)
      throw new Error(`coverage is counted by V8, which ${settings.name} does not have. Measure it in chromium`);
  }

  private measures(file: string): boolean {
    const name = relativePath(this.settings.options.root, file);
    if (!isFile(file) || isInNodeModules(name)) return false;
    if (this.method) return this.method.measures(file, false);
    return isScript(file) && !isNamedAsTestCode(name) && !this.settings.files.includes(file);
  }

  /** Leaves a source for the parent, once, and gives what refers to it. */
  private refer(source: RanSource): TakenCounts {
    const text = JSON.stringify(source);
    const key = `_${shortHash(text).replace(/\W/g, '')}`;
    if (!this.written.has(key)) writeAtomically(join(this.task.folder, SOURCES_FOLDER, key), text);
    this.written.add(key);
    return { file: source.file, key };
  }

  private instrument(
    file: string,
    code: string,
    mappings: string,
  ): { code: string; map: { mappings: string } } | undefined {
    const { ignoreClassMethods = [], vitestVersion = 0 } = this.method ?? {};
    const text = readText(file);
    const origin = vitestVersion >= 4 ? { text, mappings: mappings || undefined } : undefined;
    const options = { file: `${file}.mjs`, counts: '__ec_counts()', ignoreClassMethods, skipsVitestCode: true, origin };
    const made = loadInstrumenter().instrument(code, options);
    if (!made) return undefined;
    this.instrumented.set(file, this.refer({ file, text, mappings: mappings || undefined, layout: made.layout }));
    const counts = `(globalThis.${COUNTS_GLOBAL} ??= {})[${JSON.stringify(file)}] ??= new Float64Array(${made.layout.size})`;
    return {
      code: `${made.code}\nfunction __ec_counts() { return ${counts}; }`,
      map: { mappings: made.mappings ?? '' },
    };
  }

  /** Gives modules Istanbul's counters, where the configuration asks for those. */
  get plugin(): Plugin {
    const coverage = this;
    return {
      name: 'everycheck:coverage',
      enforce: 'post',
      transform(code, id) {
        const file = resolve(id);
        if (!coverage.method?.instruments || !coverage.measures(file)) return undefined;
        const { mappings } = this.getCombinedSourcemap();
        const made =
          (isScript(file) || mappings) && !file.endsWith('.css') && coverage.instrument(file, code, mappings);
        return made ? { code: made.code, map: sourceMapOf(made.map.mappings, id, code) as never } : undefined;
      },
    };
  }

  /** Has V8 count in a page, if it is V8 that counts. */
  async start(page: DriverPage): Promise<CdpSession | undefined> {
    if (this.method?.instruments) return undefined;
    const session = await page.openCdp();
    await session.send('Profiler.enable');
    await session.send('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
    return session;
  }

  private ownCounts(file: string, code: string, mappings: string | undefined, counted: Counts): TakenCounts {
    const bytes = readFileSync(file);
    const text = readText(file);
    const map = mappings && new (loadTraceMapping().TraceMap)(sourceMapOf(mappings, 'source', ''));
    const functions = originalFunctions(counted, {
      mapRange: map ? createRangeMapper(map, lineStarts(code), text) : (range) => range,
      top: [0, code.length],
      textLength: text.length,
      hasByteOrderMark: bytes[0] === 0xef,
    });
    return { ...this.refer({ file, text: textWithMark(bytes) }), functions };
  }

  private async countsAt(project: Project, url: string, functions?: Counts): Promise<TakenCounts | undefined> {
    const { id, transformResult } = (await project.moduleAt(url)) ?? {};
    const file = id && resolve(fileOfId(id));
    if (!file || !transformResult || /[?&](raw|url|type=style)\b/.test(url) || !this.measures(file)) return undefined;
    const { code, map } = transformResult;
    const mappings = map?.mappings || undefined;
    if (!isScript(file) && !mappings) return undefined;
    if (!this.method) return this.ownCounts(file, code, mappings, functions ?? []);
    return { ...this.refer({ file, text: readText(file), code, mappings }), functions };
  }

  private write(taken: (TakenCounts | undefined)[]): void {
    const { folder, scope } = this.task;
    writeAtomically(
      join(folder, COUNTS_FOLDER, `${scope}-${randomUUID()}.json`),
      JSON.stringify(taken.filter(Boolean)),
    );
  }

  /** Comes after each test file, while its frame is still there. */
  async take(project: Project, profiler: CdpSession | undefined, hits: Record<string, number[]>): Promise<void> {
    const scripts: Profiler.ScriptCoverage[] = (await profiler?.send('Profiler.takePreciseCoverage'))?.result ?? [];
    const ofV8 = scripts.map(({ url, functions }) => {
      const path = /^http:\/\/localhost:\d+(\/[^#]+)/.exec(url)?.[1];
      return path && !path.startsWith(OWN_PATH) ? this.countsAt(project, decodeURI(path), functions) : undefined;
    });
    const ofIstanbul = Object.entries(hits).map(([file, own]) => ({ file, ...this.instrumented.get(file), hits: own }));
    this.write([...(await Promise.all(ofV8)), ...ofIstanbul]);
  }

  /** Compiles files that no test has loaded, so that they can be counted. */
  async prepareUnloaded(project: Project, files: string[]): Promise<void> {
    const prepare = async (file: string): Promise<TakenCounts> => {
      const url = await project.urlOfFile(file);
      const error = await project.compile(url);
      if (error) return { file, error: error.reason };
      return (this.method?.instruments ? this.instrumented.get(file) : await this.countsAt(project, url)) ?? { file };
    };
    this.write((await Promise.all(files.map(prepare))).map((counts) => ({ ...counts, isUnloaded: true })));
  }
}
