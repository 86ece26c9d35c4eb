import { SafeMap } from '../../../engine/unpatched.js';
import { readSync } from '../../../platform/originals.js';
import { type Extent, TEXTS_DESCRIPTOR } from '../../../protocol/mutation.js';
import type { SourceOverride, Sources } from '../modules/sources.js';

/** A test file, or one with switches, stays compiled for this many runs after its last. */
const RUNS_KEPT = 20;
const { alloc: allocate } = Buffer;

/** The texts with switches that a worker loads in place of files. */
export class StandIns implements SourceOverride {
  onRead: ((file: string) => void) | undefined;
  private readonly texts = new SafeMap<string, Extent>();
  /** The run in which each file was last used, the oldest first. */
  private readonly lastRuns = new SafeMap<string, number>();
  private runs = 0;
  private testFile = '';

  constructor(private readonly sources: Sources) {}

  /** Begins a run of a test file, in which these texts are new. */
  begin(testFile: string, texts: Record<string, Extent>): void {
    const { sources, lastRuns } = this;
    this.runs++;
    this.testFile = testFile;
    for (const [file, text] of Object.entries(texts)) {
      this.texts.set(file, text);
      sources.forget(file);
    }
    for (const [file, run] of lastRuns) {
      if (run >= this.runs - RUNS_KEPT) break;
      lastRuns.delete(file);
      sources.forget(file);
    }
  }

  standInFor(file: string): Buffer | undefined {
    this.onRead?.(file);
    const extent = this.texts.get(file);
    if (!extent) return undefined;
    const bytes = allocate(extent[1]);
    readSync(TEXTS_DESCRIPTOR, bytes, 0, bytes.length, extent[0]);
    return bytes;
  }

  use(file: string): void {
    if (file !== this.testFile && !this.texts.has(file)) return;
    this.lastRuns.delete(file);
    this.lastRuns.set(file, this.runs);
  }
}
