// The counts of single jobs, which `--incremental` stores with a pass and brings back in place of a run.

import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { CoverageTask } from '../../protocol/coverage.js';
import { countsPrefixOf, type JobCounts, type RanSource } from '../../protocol/coverage-counts.js';
import type { Assignment } from '../../protocol/messages.js';
import type { CountsFolder } from './counts-folder.js';

export class KeptCounts {
  /** By key. Many jobs run the same sources. */
  private readonly sources = new Map<string, RanSource>();

  constructor(
    private readonly folder: CountsFolder,
    private readonly root: string,
    private readonly taskOf: (project: string | undefined) => CoverageTask,
  ) {}

  /** All that decides what a job's worker counts. */
  settingsOf({ project }: Assignment): unknown {
    const { settings, setUpFiles } = this.taskOf(project);
    return [settings, setUpFiles];
  }

  private prefixOf(job: Assignment): string {
    return countsPrefixOf(this.taskOf(job.project).scope, job);
  }

  private withRelativePath<Item extends { file: string }>(item: Item): Item {
    return { ...item, file: relativePath(this.root, item.file) };
  }

  private sourceOf(key: string): RanSource {
    if (!this.sources.has(key)) this.sources.set(key, this.withRelativePath(this.folder.sourceOf(key)));
    return this.sources.get(key) as RanSource;
  }

  /** What a job of this run has counted. */
  countsOf(job: Assignment): JobCounts {
    const counts = this.folder.countsWith(this.prefixOf(job)).map((taken) => this.withRelativePath(taken));
    const keys = new Set(counts.flatMap(({ key }) => key ?? []));
    return { counts, sources: [...keys].map((key) => [key, this.sourceOf(key)]) };
  }

  /** Has the report count a job as if it had run. */
  restore(job: Assignment, { counts, sources }: JobCounts): void {
    const placed = <Item extends { file: string }>(item: Item): Item => ({
      ...item,
      file: resolve(this.root, item.file),
    });
    for (const [key, source] of sources) this.folder.addSource(key, placed(source));
    this.folder.addCounts(`${this.prefixOf(job)}kept`, counts.map(placed));
  }
}
