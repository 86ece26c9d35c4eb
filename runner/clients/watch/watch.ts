import { forgetSettingsFiles } from '../../../compiler/project/nearest.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
import { createCoverage } from '../../parent/coverage/report.js';
import { isSettingsFile } from '../../parent/plan/changed.js';
import { type Choice, choose } from '../../parent/plan/choose.js';
import { discover } from '../../parent/plan/discover.js';
import { readHistory } from '../../parent/plan/history.js';
import { readSuite, sourcesOf, withFlags } from '../../parent/plan/workspaces/suite.js';
import { Pool } from '../../parent/schedule/pool.js';
import { now } from '../../platform/originals.js';
import type { Assignment } from '../../protocol/messages.js';
import { plural } from '../../protocol/plural.js';
import { runRound } from '../cli/run-once.js';
import { mayStartEarly, poolOptionsOf, runOptionsOf, wantsCoverage } from '../cli/run-options.js';
import { standardOutput } from '../output/streams.js';
import { watchChanges } from './changes.js';
import { Controls, type Request } from './controls.js';
import { Focus } from './focus.js';
import { Reach } from './reach.js';

const CLEAR_SCREEN = '\u001b[2J\u001b[H';

/** The state of watch mode between rounds. */
class Watch {
  readonly reach = new Reach();
  private readonly focus = new Focus();
  readonly controls = new Controls(this.focus, (text) => this.say(text));
  private readonly coverage: ReturnType<typeof createCoverage> | undefined;
  private all: Assignment[];
  private pool: Pool;

  constructor(private settings: Settings) {
    this.coverage = wantsCoverage(settings) ? createCoverage(settings) : undefined;
    this.all = discover(settings);
    this.pool = this.createPool();
  }

  /** Each round has new workers, so that nothing is stale. They are started while there is nothing else to do. */
  private createPool(settings = this.focus.applyTo(this.settings)): Pool {
    const pool = new Pool(
      { ...runOptionsOf(settings), coverageFolder: this.coverage?.folder },
      poolOptionsOf(settings),
    );
    if (mayStartEarly(settings)) pool.warm(this.all.length, this.all[0]?.project);
    return pool;
  }

  private say(text: string): void {
    (this.settings.reporter ? process.stderr : standardOutput()).write(text);
  }

  /** Returns the exit status if the round was interrupted. */
  private async run(choice: Choice, updatesSnapshots = false): Promise<number | undefined> {
    const { reach, coverage, focus } = this;
    const settings = focus.applyTo(this.settings);
    // Workers that update are never kept for another round.
    if (updatesSnapshots) await this.pool.close();
    const pool = updatesSnapshots ? this.createPool(withFlags(settings, { update: true })) : this.pool;
    for (const { file, names } of choice.assignments) reach.begin(file, !!names);
    const round = {
      ...choice,
      settings,
      pool,
      history: readHistory(settings.root),
      start: now(),
      review: coverage?.review,
    };
    const { status, report } = await runRound({ ...round, onMessage: (file, message) => reach.take(file, message) });
    if (pool.signal) return status;
    const names = new Set(this.all.map(({ file }) => relativePath(settings.root, file)));
    const others = focus.record(report, names);
    this.say(`\n${others > 0 ? `${plural(others, 'other file')} still failing. ` : ''}${this.controls.status}`);
    this.pool = this.createPool();
    return undefined;
  }

  start(): Promise<number | undefined> {
    const choice = choose(this.all, this.settings, readHistory(this.settings.root));
    if (choice.shard) throw new UsageError('--watch and --shard cannot be used together');
    return this.run(choice);
  }

  async react({ changes, order }: Request): Promise<number | undefined> {
    const files = [...changes.keys()];
    const { imported, workspace } = this.settings;
    const reachesAll =
      !!order || files.some(isSettingsFile) || sourcesOf(this.settings).some((file) => changes.has(file));
    const isListSame = !reachesAll && [...changes.values()].every((change) => change === 'change');
    // Another runner's settings include its list of files.
    if (reachesAll || ((imported || workspace) && !isListSame)) {
      forgetSettingsFiles();
      const { command, flags, operands } = this.settings;
      this.settings = await readSuite({ command, flags, operands });
      await this.pool.close();
      this.pool = this.createPool();
    }
    if (!isListSame) this.all = discover(this.settings);
    const isReached = this.reach.reachedBy(changes);
    const reached = this.all.filter(({ file }) => isFile(file) && (reachesAll || isReached(file)));
    if (reached.length === 0 && !order) return undefined;
    const assignments = this.focus.narrow(reached, this.settings.root);
    const more = files.length > 1 ? ` and ${files.length - 1} more` : '';
    const cause = order?.title ?? `Changed: ${relativePath(this.settings.root, files[0] as string)}${more}`;
    if (assignments.length === 0) {
      this.say(`\n${cause}: no test file to run.\n${this.controls.status}`);
      return undefined;
    }
    this.say(`${process.stdout.isTTY ? CLEAR_SCREEN : '\n'}${cause}\n\n`);
    return this.run({ assignments }, order?.updatesSnapshots);
  }
}

export async function watch(settings: Settings): Promise<never> {
  const state = new Watch(settings);
  const changes = await watchChanges(settings.root);
  let status = await state.start();
  while (status === undefined) {
    changes.include(state.reach.files);
    const request = await state.controls.next(changes);
    try {
      status = await state.react(request);
    } catch (error) {
      // A half-saved package.json, or a named file that is gone, may be mended by the next change.
      if (!(error instanceof UsageError)) throw error;
      process.stderr.write(`everycheck: ${error.message}\n`);
    }
  }
  await new Promise((resolve) => process.stdout.write('', resolve));
  process.exit(status);
}
