// Watch mode: reruns the test files that each change affects, in workers that stay warm.

import { resolve } from 'node:path';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { altersSettings, Dependencies, recordingInputs } from '../../api/dependencies.js';
import type { FlagValues, ProjectRunner, Request, RunPlan } from '../../api.js';
import { now } from '../../platform/originals.js';
import type { PlanEntry } from '../../protocol/plan.js';
import { plural } from '../../protocol/plural.js';
import { announce, openRunner, settingsOf } from '../cli/open-runner.js';
import { runOnce } from '../cli/run-once.js';
import { standardOutput } from '../output/streams.js';
import { type Change, watchChanges } from './changes.js';
import { Controls, type Trigger } from './controls.js';
import { Focus } from './focus.js';

const CLEAR_SCREEN = '\u001b[2J\u001b[H';
/** These choose the files of the first run. Afterwards the changes do. */
const WITHOUT_NARROWING: FlagValues = { changed: false, failed: false };

/** The state of watch mode between runs. */
class Watch {
  readonly dependencies: Dependencies;
  private readonly focus = new Focus();
  readonly controls = new Controls(this.focus, (text) => this.say(text));
  private readonly runner: ProjectRunner;
  /** The plan is not to be used again: it updates snapshots, or the last attempt to make another failed. */
  private isStale = false;

  constructor(
    private readonly request: Request,
    public plan: RunPlan,
  ) {
    this.dependencies = new Dependencies(plan.root);
    this.runner = openRunner(request, true);
  }

  private say(text: string): void {
    (this.plan.settings.reporter ? process.stderr : standardOutput()).write(text);
  }

  private pathOf({ file }: PlanEntry): string {
    return resolve(this.plan.root, file);
  }

  /** Returns the exit status if the run was interrupted. */
  async run(files: PlanEntry[]): Promise<number | undefined> {
    const { dependencies, focus, plan } = this;
    for (const entry of files) dependencies.begin(this.pathOf(entry), !!entry.names || !!focus.filters.name);
    const allowsEmpty = plan.allowsEmpty || (files.length === 0 && plan.allFiles.length > 0);
    const { status, report, isInterrupted } = await runOnce(
      this.runner,
      recordingInputs({ ...plan, files, allowsEmpty }),
      settingsOf(this.request, plan),
      {
        startedAt: now(),
        onMessage: (tests, message) => {
          for (const test of tests) dependencies.record(test, message);
        },
      },
    );
    if (isInterrupted) return status;
    const others = focus.record(report, new Set(plan.allFiles.map(({ file }) => file)));
    this.say(`\n${others > 0 ? `${plural(others, 'other file')} still failing. ` : ''}${this.controls.status}`);
    return undefined;
  }

  /** Whether changes may alter the plan. An edit to a test file may change its dialect or its environment. */
  private altersPlan(changes: Map<string, Change>): boolean {
    const isAddedOrRemoved = [...changes.values()].some((change) => change !== 'change');
    return isAddedOrRemoved || this.plan.allFiles.some((entry) => changes.has(this.pathOf(entry)));
  }

  private async replan(updatesSnapshots: boolean): Promise<void> {
    const { name: grep } = this.focus.filters;
    const known = new Set(this.plan.notes);
    this.isStale = true;
    const flags = { ...WITHOUT_NARROWING, ...(grep && { grep }), ...(updatesSnapshots && { update: true }) };
    this.plan = await this.runner.plan({ flags });
    this.isStale = updatesSnapshots;
    announce({ ...this.plan, notes: this.plan.notes.filter((note) => !known.has(note)) });
  }

  async react({ changes, command }: Trigger): Promise<number | undefined> {
    const files = [...changes.keys()];
    const hasNewSettings = altersSettings(this.plan, files);
    if (hasNewSettings) await this.runner.restart();
    const affectsAll = !!command || hasNewSettings;
    if (affectsAll || this.isStale || this.altersPlan(changes)) await this.replan(!!command?.updatesSnapshots);
    // Types reach further than the modules that a test loads.
    const affectsTypes = files.some(isScript) && this.plan.profiles.some(({ typecheck }) => typecheck);
    const affected = affectsAll ? this.plan.allFiles : this.dependencies.affected(this.plan.allFiles, files);
    if (affected.length === 0 && !command && !affectsTypes) return undefined;
    const chosen = this.focus.narrow(affected);
    const more = files.length > 1 ? ` and ${files.length - 1} more` : '';
    const cause = command?.title ?? `Changed: ${relativePath(this.plan.root, files[0] as string)}${more}`;
    if (chosen.length === 0 && !affectsTypes) {
      this.say(`\n${cause}: no test file to run.\n${this.controls.status}`);
      return undefined;
    }
    this.say(`${process.stdout.isTTY ? CLEAR_SCREEN : '\n'}${cause}\n\n`);
    return this.run(chosen);
  }
}

export async function watch(request: Request, plan: RunPlan): Promise<never> {
  const state = new Watch(request, plan);
  const changes = await watchChanges(plan.root);
  let status = await state.run(plan.files);
  while (status === undefined) {
    changes.include(new Set([...state.dependencies.files, ...state.plan.sources]));
    const trigger = await state.controls.next(changes);
    try {
      status = await state.react(trigger);
    } catch (error) {
      // A half-saved package.json, or a named file that is gone, may be mended by the next change.
      if (!(error instanceof UsageError)) throw error;
      process.stderr.write(`everycheck: ${error.message}\n`);
    }
  }
  await new Promise((resolve) => process.stdout.write('', resolve));
  process.exit(status);
}
