// Decides what runs, where and by whose rules. No test code runs here.

import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { ImportedReporters } from '../../dialects/common/reporters/settings.js';
import type { Plan, PlanEntry, Profile } from '../../protocol/plan.js';
import { parseTestId } from '../../protocol/test-id.js';
import { type FlagValues, flagsWith } from '../config/flags.js';
import { type Request, readSettings, type Settings } from '../config/settings.js';
import type { CoverageInput } from '../coverage/input.js';
import { recordsFolderOf } from '../incremental/load.js';
import { coverageInputOf } from './coverage-input.js';
import { createExclusion } from './exclusion.js';
import { cacheFolderOf, historyFileOf } from './history.js';
import { narrow } from './narrow.js';
import { settingsOf } from './package-settings.js';
import { planFiles } from './plan-files.js';
import { Profiles } from './profiles.js';
import { type ConfigReader, WorkspaceReader } from './read-workspace.js';
import { Scripts } from './scripts.js';
import { addUntestedPackages } from './typecheck-settings.js';
import { type Config, leavesOf, lineageOf, type Workspace } from './workspace.js';

/** The reporters that a package's configuration asks for. */
export interface PlannedReporters {
  reporters: ImportedReporters;
  /** The projects whose results they get. Undefined for all. */
  projects?: string[] | undefined;
  cwd: string;
  env?: Record<string, string> | undefined;
}

/** A plan, with what is to be done about its results. It is plain data too. */
export interface RunPlan extends Plan {
  /** The root's settings, with those that its configuration for another runner implies. */
  settings: FlagValues;
  coverage?: CoverageInput | undefined;
  reporters: PlannedReporters[];
  /** Snapshot files whose tests are gone. */
  obsoleteFiles: string[];
  /** Where `--incremental` keeps its records. */
  recordsFolder: string;
  failureStatus?: number | undefined;
}

function jobsOf(files: PlanEntry[], profiles: Profile[], run: Settings): number {
  if (run.command === 'bench') return 1;
  // Unless it lists the projects, the root's configuration limits the workers for its own files alone.
  const given = run.imported?.projects ? run.jobs : (run.flags.jobs ?? run.stored.jobs);
  const used = [...new Set(files.map(({ profile }) => profile))].map((index) => profiles[index]?.limit);
  const [first] = used;
  const isOneLimit = used.every((limit) => limit?.key === first?.key);
  return given ?? (isOneLimit ? first?.workers : undefined) ?? availableParallelism();
}

function announce({ runner, imported, holder }: Config, { root }: Workspace): string {
  const sources = imported.sources.map((file) => relativePath(holder.home, file)).join(' and ') || 'its defaults';
  return `${holder === root ? '' : `${holder.name}: `}running as ${runner} would, by ${sources}`;
}

function reportersOf(configs: Config[], { root }: Workspace): PlannedReporters[] {
  return configs.flatMap((config) => {
    const { holder, imported } = config;
    const { reporters, env } = imported;
    if (!reporters?.list.length && !reporters?.resultsProcessor) return [];
    const names = leavesOf([config]).map(({ listed }) => (listed?.name ?? holder.name) as string);
    return { reporters, projects: holder === root ? undefined : names, cwd: holder.home, env };
  });
}

function wantsCoverage({ coverage, list, plan, 'coverage-min': min }: Settings): boolean {
  return (coverage ?? min !== undefined) && !list && !plan;
}

/** Ids name their files, which are then found as if their paths had been given. */
function withFilesOfIds(settings: Settings): Settings {
  const { id, operands, root } = settings;
  if (!id || operands.length > 0) return settings;
  return { ...settings, operands: [...new Set(id.map((own) => resolve(root, parseTestId(own).file)))] };
}

export async function buildPlan(request: Request, readConfig: ConfigReader): Promise<RunPlan> {
  const notes = new Set<string>();
  const note = (text: string): void => void notes.add(text);
  const reader = new WorkspaceReader(withFilesOfIds(readSettings(request)), readConfig, note);
  const workspace = await reader.read();
  const run = settingsOf(workspace.root, workspace.root.configs[0]);
  const { root, shuffle, 'no-cache': noCache } = run;
  const seed = shuffle === true ? Math.floor(Math.random() * 1e6) : shuffle === false ? undefined : shuffle;
  const scripts = new Scripts(noCache ? undefined : cacheFolderOf(root));
  const collected = new Profiles(workspace.root, run, seed, note);
  const context = { workspace, scripts, addConfig: reader.addConfig.bind(reader) };
  const { files: allFiles, used } = await planFiles(context, collected, note);
  scripts.save();
  const { profiles, setups } = collected;
  addUntestedPackages(workspace, allFiles, profiles);
  const { files, shard, shardedFiles, changedFiles } = narrow(allFiles, profiles, run, note);
  const configs = [...new Set([...used].map((config) => lineageOf(config)[0] as Config))];
  const allConfigs = [...workspace.configs, ...leavesOf(workspace.configs)];
  const isExcluded = (file: string): boolean => createExclusion(run)(file) || workspace.packageOf(file).excludes(file);
  const isRightlyEmpty = allFiles.length > 0 && (!!shard || (files.length === 0 && !run.related));
  return {
    ...{ root, files, allFiles, profiles, setups, seed, shard, shardedFiles },
    jobs: jobsOf(files, profiles, run),
    bail: Number(run.bail) || undefined,
    allowsEmpty: !!run['allow-empty'] || isRightlyEmpty || (!!run.related && run.imported?.dialect !== 'jest'),
    isPartial: profiles.some(({ options }) => options.grep) || files.some(({ lines, ids }) => lines ?? ids),
    historyFile: noCache || run.command !== 'test' ? undefined : historyFileOf(root),
    sources: [
      ...new Set([
        ...allConfigs.flatMap(({ imported }) => imported.sources),
        ...setups.flatMap(({ steps }) => steps.map(({ file }) => file)),
      ]),
    ],
    notes: [...configs.map((config) => announce(config, workspace)), ...notes],
    settings: Object.fromEntries(
      flagsWith(() => true).flatMap((name) => (run[name] === undefined ? [] : [[name, run[name]]])),
    ),
    coverage: wantsCoverage(run) ? { ...coverageInputOf(workspace, allFiles, run), changedFiles } : undefined,
    reporters: reportersOf(configs, workspace),
    obsoleteFiles: [...new Set(allConfigs.flatMap(({ imported }) => imported.obsoleteFiles ?? []))].filter(
      (file) => !isExcluded(file),
    ),
    recordsFolder: recordsFolderOf(run),
    failureStatus: run.imported?.failureStatus,
  };
}
