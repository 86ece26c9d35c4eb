// Runs tests in a given order, one file after another in one worker, as `--id` with `--jobs=1` does.
import { resolve } from 'node:path';
import { filesOf, type Job, type TrialSlot } from '../../api.js';
import type { TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { parseTestId } from '../../protocol/test-id.js';
import { fileOf, type Order } from './orders.js';

/** By the id of a test, whether it failed. One that was skipped, or could not be run, is not in it. */
export type Failures = Map<string, boolean>;

/** Undefined for a test that was skipped. One that a failed hook kept from running counts as failed. */
export function hasFailed({ status, skipReason = '' }: TestResult): boolean | undefined {
  if (status !== 'skipped') return status === 'failed';
  return /^not run: (?!--bail|interrupted)/.test(skipReason) || undefined;
}

const wasNeverBegun = ({ failures }: TestResult): boolean =>
  failures.length > 0 && failures.every(({ kind }) => kind === 'not-run');

export class Experiments {
  private readonly jobsByFile = new Map<string, Job>();

  constructor(
    private readonly slot: TrialSlot,
    private readonly jobs: Job[],
    private readonly root: string,
  ) {}

  private pathOf(id: string): string {
    return resolve(this.root, parseTestId(id).file);
  }

  private jobOf(id: string): Job {
    let job = this.jobsByFile.get(fileOf(id));
    if (job) return job;
    const [path, { project }] = [this.pathOf(id), parseTestId(id)];
    job = this.jobs.find((own) => own.project === project && filesOf(own).includes(path)) as Job;
    this.jobsByFile.set(fileOf(id), job);
    return job;
  }

  /** A job for these tests alone. Of files that share a registry, it loads only theirs. */
  private narrowed(job: Job, ids: string[]): Job {
    const files = [...new Set(ids.map(fileOf))].map((id) => this.pathOf(id));
    const choice = { ids, lines: undefined, linesByFile: undefined, names: undefined };
    return { ...job, ...choice, file: files[0] as string, files: job.files && files };
  }

  /** After a hang or a crash, the tests that had not begun go on in a new worker, as they do in any run. */
  private async runJob(job: Job, ids: string[], failures: Failures): Promise<void> {
    const { outcomes, lost } = await this.slot.run(this.narrowed(job, ids), {});
    const left = new Set<string | undefined>();
    for (const result of outcomes().flatMap(({ tests }) => tests)) {
      const verdict = hasFailed(result);
      if (lost && wasNeverBegun(result)) left.add(result.id);
      else if (result.id !== undefined && verdict !== undefined) failures.set(result.id, verdict);
    }
    const rest = ids.filter((id) => left.has(id));
    if (rest.length > 0 && rest.length < ids.length) await this.runJob(job, rest, failures);
  }

  /** `beforeFile` may throw to end the run. */
  async run(order: Order, beforeFile: () => void): Promise<Failures> {
    const failures: Failures = new Map();
    for (const [job, ids] of groupBy([...order], (id) => this.jobOf(id))) {
      beforeFile();
      await this.runJob(job, ids, failures);
    }
    return failures;
  }
}
