// The temporary folder in which workers leave what they have counted.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import type { Profiler } from 'node:inspector';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import {
  CHILDREN_FOLDER,
  COUNTS_FOLDER,
  type RanSource,
  SOURCES_FOLDER,
  type TakenCounts,
} from '../../protocol/coverage-counts.js';
import { pathOfScript } from '../../protocol/original-ranges.js';
import type { KeptMap } from './children.js';
import type { Counts } from './counts.js';

/** What Node has counted of one script in a process or thread that a test started. */
export interface ChildCounts {
  file: string;
  functions: Counts;
  map: KeptMap | undefined;
}

interface WrittenByNode {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, KeptMap>;
}

const read = <Value>(path: string): Value => JSON.parse(readFileSync(path, 'utf8'));

function makeFolder(): string {
  try {
    return realpathSync.native(mkdtempSync(join(tmpdir(), 'everycheck-coverage-')));
  } catch (error) {
    throw new UsageError(
      `--coverage needs a temporary folder (${(error as Error).message}); set TMPDIR to a writable one`,
    );
  }
}

export class CountsFolder {
  readonly path = makeFolder();
  /** By the name of the file that they were read from. */
  private readonly taken = new Map<string, TakenCounts[]>();

  private namesIn(name: string): string[] {
    mkdirSync(join(this.path, name), { recursive: true });
    return readdirSync(join(this.path, name)).filter((entry) => entry.endsWith('.json'));
  }

  /** All that has been left for the scope with this index. */
  countsOf(scope: number): TakenCounts[] {
    return this.countsWith(`${scope}-`);
  }

  /** What has been left in the files whose names begin in this way. */
  countsWith(prefix: string): TakenCounts[] {
    const names = this.namesIn(COUNTS_FOLDER).filter((name) => name.startsWith(prefix));
    for (const name of names)
      if (!this.taken.has(name)) this.taken.set(name, read(join(this.path, COUNTS_FOLDER, name)));
    return names.flatMap((name) => this.taken.get(name) ?? []);
  }

  /** Leaves counts as a worker would. */
  addCounts(name: string, counts: TakenCounts[]): void {
    writeAtomically(join(this.path, COUNTS_FOLDER, `${name}.json`), JSON.stringify(counts));
  }

  addSource(key: string, source: RanSource): void {
    const path = join(this.path, SOURCES_FOLDER, key);
    if (!existsSync(path)) writeAtomically(path, JSON.stringify(source));
  }

  sourceOf(key: string): RanSource {
    return read(join(this.path, SOURCES_FOLDER, key));
  }

  *children(): Generator<ChildCounts> {
    for (const name of this.namesIn(CHILDREN_FOLDER)) {
      let written: WrittenByNode;
      try {
        written = read(join(this.path, CHILDREN_FOLDER, name));
      } catch {
        // A child that was killed may have left half a file.
        continue;
      }
      for (const { url, functions } of written.result)
        if (url.startsWith('file:'))
          yield { file: pathOfScript(url), functions, map: written['source-map-cache']?.[url] };
    }
  }

  /** Makes room for the next run. A c8 around this one is given the children's counts, which it would have had. */
  clear(): void {
    const outer = process.env.NODE_V8_COVERAGE;
    for (const name of outer ? this.namesIn(CHILDREN_FOLDER) : [])
      copyFileSync(join(this.path, CHILDREN_FOLDER, name), join(outer as string, name));
    for (const name of [COUNTS_FOLDER, CHILDREN_FOLDER])
      rmSync(join(this.path, name), { recursive: true, force: true });
    this.taken.clear();
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}
