// `mutate --incremental`: keeps the verdicts that no change reaches.
//
// A verdict rests on some test files: the one that killed the mutant, or all that it survived. It holds while their
// inputs are the same, and so is each function that was called by the tests that reach the mutant.

import { resolve } from 'node:path';
import {
  type Job,
  type JobSettings,
  loadIncremental,
  type RunPlan,
  type Settings,
  type VariableHashes,
} from '../../../api.js';
import type { PathInput } from '../../../protocol/inputs.js';
import { Fingerprints, shortHash } from '../../../protocol/inputs-fingerprint.js';
import { FILE_ID, type Message } from '../../../protocol/messages.js';
import type { MutantResult } from '../../../protocol/mutation-report.js';
import { type Baseline, hasIndependentTests } from '../baseline.js';
import type { Mutant } from '../mutants.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import {
  distribute,
  type TrialObserver,
  type TrialRequest,
  type TrialRunner,
  type TrialTrace,
} from '../trial-runner.js';
import { MutantTraces } from './mutant-traces.js';
import { SourceParts } from './source-parts.js';
import { isComplete, keyOfInput, TrialInputs } from './trial-inputs.js';

interface FileRecord extends VariableHashes {
  settings: string;
  paths: PathInput[];
  /** The key of the outermost part of each file with mutants that it loads. */
  sources: [name: string, key: string][];
}

interface VerdictRecord extends Pick<MutantResult, 'status' | 'statusReason' | 'killedBy'> {
  /** A hash of the tests that it rests on, and of the parts that those call with no mutant. */
  basis: string;
  /** The keys of the parts that they called with this mutant, if it changed their course. */
  detours: string[];
}

interface MutationRecord {
  versions: string;
  packages: PathInput[];
  /** By the id that the report gives the test file. */
  files: [id: string, FileRecord][];
  verdicts: [key: string, VerdictRecord][];
}

const idOf = (baseline: Baseline): string => baseline.reportedId(FILE_ID);

export class KeptVerdicts implements TrialObserver {
  private readonly runners: TrialRunner[];
  private readonly store: InstanceType<ReturnType<typeof loadIncremental>['RecordStore']>;
  private readonly name: string;
  private readonly jobSettings: JobSettings;
  private readonly parts: SourceParts;
  private readonly inputs: TrialInputs;
  private readonly traces = new MutantTraces();
  /** By `FileInputs`, which tells the jobs apart. */
  private readonly baselines = new Map<object, Baseline>();
  private readonly unobservable = new Set<object>();
  /** For each baseline, the switches that each test passes. */
  private readonly switches = new Map<Baseline, Map<string, number[]>>();
  private readonly keptDetours = new Map<Mutant, string[]>();

  constructor(
    private readonly plan: RunPlan,
    { operands, mutant, shard, changed }: Settings,
    private readonly mutants: Mutant[],
    { runners, jobs, folder }: { runners: TrialRunner[]; jobs: Job[]; folder: { path: string } },
  ) {
    const { RecordStore, JobSettings } = loadIncremental();
    const runner = runners[0] as TrialRunner;
    this.runners = runners;
    this.store = new RecordStore(plan.recordsFolder);
    // Runs of other mutants must not replace each other's records.
    this.name = JSON.stringify(['mutate', operands, mutant, shard, changed]);
    this.jobSettings = new JobSettings(
      plan,
      runner.launchOf(jobs[0] as Job).nodeFlags,
      (each) => runner.launchOf(each).env,
    );
    this.parts = new SourceParts(mutants);
    this.inputs = new TrialInputs(plan.root, folder.path, (name) => !!this.parts.topOf(name));
  }

  follow(job: Job, request: TrialRequest, sandbox: Sandbox): TrialTrace {
    const file = this.inputs.of(job);
    const baseline = request.usual && this.baselines.get(file);
    const trace = baseline && this.traces.follow(baseline, request);
    const take = (message: Message): void => {
      trace?.take(message);
      if (message.type !== 'inputs') return;
      this.inputs.add(job, message.inputs, sandbox);
      if (!trace && !isComplete(message.inputs)) this.unobservable.add(file);
    };
    return { take, end: () => trace?.end() };
  }

  private canKeep({ job }: Baseline): boolean {
    return !this.unobservable.has(this.inputs.of(job)) && !this.jobSettings.obstacleOf(job);
  }

  /** The tests whose code may bear on a verdict. Those after the one that killed a mutant do not. */
  private testsFor({ number }: Mutant, baseline: Baseline, killer: string | undefined): string[] {
    const all = [...baseline.tests.keys()];
    const reach = baseline.reach.get(number);
    const run = all.slice(0, all.findIndex((id) => baseline.reportedId(id) === killer) + 1 || undefined);
    if (!baseline.isIndependent || reach?.has(FILE_ID) || killer === idOf(baseline)) return run;
    return run.filter((id) => reach?.has(id) || baseline.reportedId(id) === killer);
  }

  /** The test files that a verdict rests on. `killer` is the id that the report gives a test. */
  private filesFor({ baselines }: Mutant, killer: string | undefined): Baseline[] {
    return killer ? baselines.filter((baseline) => killer.startsWith(idOf(baseline))) : baselines;
  }

  private basisOf(mutant: Mutant, killer: string | undefined): string {
    const ofFiles = this.filesFor(mutant, killer).map((baseline) => {
      const tests = this.testsFor(mutant, baseline, killer);
      const passed = [FILE_ID, ...tests].flatMap((id) => this.switches.get(baseline)?.get(id) ?? []);
      return `${idOf(baseline)} ${tests} ${this.parts.around(passed).sort()}`;
    });
    // Such a mutant is tried in a text without switches, which does not show what is called in it.
    return shortHash(JSON.stringify([ofFiles.sort(), mutant.hasSwitch || mutant.target.unit.text]));
  }

  /** The test files whose inputs are as they were. What they read only with a mutant is carried over to this run. */
  private unchangedFiles({ packages, files }: MutationRecord): Set<Baseline> {
    const [disk, records] = [new Fingerprints(), new Map(files)];
    const isSame = ([question, name, answer]: PathInput): boolean =>
      disk.of(question, resolve(this.plan.root, name)) === answer;
    const unchanged = new Set<Baseline>();
    if (!packages.every(isSame)) return unchanged;
    for (const input of packages) this.inputs.packages.set(keyOfInput(input), input);
    for (const baseline of this.baselines.values()) {
      const [{ job }, record] = [baseline, records.get(idOf(baseline))];
      if (!record || !this.canKeep(baseline) || record.settings !== this.jobSettings.digestOf(job)) continue;
      const hasSameSources = record.sources.every(([name, key]) => this.parts.topOf(name) === key);
      if (!hasSameSources || !record.paths.every(isSame) || this.jobSettings.changedVariable(job, record)) continue;
      unchanged.add(baseline);
      const file = this.inputs.of(job);
      for (const input of record.paths) file.paths.set(keyOfInput(input), input);
      for (const [name] of record.sources) file.sources.add(name);
      for (const [name] of record.variables) file.variables.add(name);
      file.listsVariables ||= !!record.variableNames;
    }
    return unchanged;
  }

  private async takeBaselines(baselines: Baseline[]): Promise<void> {
    for (const baseline of baselines) {
      const byTest = new Map([FILE_ID, ...baseline.tests.keys()].map((id): [string, number[]] => [id, []]));
      for (const [number, ids] of baseline.reach) for (const id of ids) byTest.get(id)?.push(number);
      this.switches.set(baseline, byTest);
      this.baselines.set(this.inputs.of(baseline.job), baseline);
    }
    await distribute(
      this.runners,
      baselines.filter((baseline) => baseline.reach.size > 0 && this.canKeep(baseline)),
      hasIndependentTests,
    );
  }

  /** Gives each mutant the verdict of the last run, if that still holds. Call once the baselines are known. */
  async restore(baselines: Baseline[]): Promise<void> {
    await this.takeBaselines(baselines);
    const record = this.store.read<MutationRecord>(this.name);
    if (record?.versions !== this.jobSettings.versions) return;
    const [unchanged, verdicts] = [this.unchangedFiles(record), new Map(record.verdicts)];
    for (const mutant of this.mutants) {
      const verdict = verdicts.get(this.parts.keyOf(mutant));
      if (!verdict) continue;
      const { basis, detours, ...result } = verdict;
      const killer = result.killedBy?.[0];
      const holds =
        this.filesFor(mutant, killer).every((baseline) => unchanged.has(baseline)) &&
        detours.every((key) => this.parts.keys.has(key)) &&
        basis === this.basisOf(mutant, killer);
      if (!holds) continue;
      Object.assign(mutant.result, result, { cached: true });
      this.keptDetours.set(mutant, detours);
    }
  }

  private fileRecordOf({ job }: Baseline): FileRecord {
    const { paths, sources, variables, listsVariables } = this.inputs.of(job);
    return {
      settings: this.jobSettings.digestOf(job),
      paths: [...this.jobSettings.configurationsOf(job), ...paths.values()],
      sources: [...sources].map((name) => [name, this.parts.topOf(name) as string]),
      ...this.jobSettings.variablesOf(job, [...variables], listsVariables),
    };
  }

  /** Call once every mutant has its verdict. One that rests on a file with a flaky test is not kept. */
  save(isStable: (baseline: Baseline) => boolean): void {
    const verdicts = this.mutants.flatMap((mutant): MutationRecord['verdicts'] => {
      const { status, statusReason, killedBy } = mutant.result;
      const files = this.filesFor(mutant, killedBy?.[0]);
      const isProven = files.length > 0 && files.every((baseline) => this.canKeep(baseline) && isStable(baseline));
      if (!isProven || this.traces.unknown.has(mutant.number)) return [];
      const detours = this.keptDetours.get(mutant) ?? this.parts.around(this.traces.detours.get(mutant.number) ?? []);
      const basis = this.basisOf(mutant, killedBy?.[0]);
      return [[this.parts.keyOf(mutant), { status, statusReason, killedBy, basis, detours }]];
    });
    const record: MutationRecord = {
      versions: this.jobSettings.versions,
      packages: [...this.inputs.packages.values()],
      files: [...this.baselines.values()].map((baseline) => [idOf(baseline), this.fileRecordOf(baseline)]),
      verdicts,
    };
    this.store.write(this.name, record);
    this.store.prune();
  }
}
