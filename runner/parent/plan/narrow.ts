// Narrows the test files to those of this run: by `--id`, `--changed`, `--related`, `--failed` and `--shard`.

import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Shard } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { PlanEntry, Profile } from '../../protocol/plan.js';
import { fileId, parseTestId } from '../../protocol/test-id.js';
import type { Settings } from '../config/settings.js';
import { loadIncremental, recordsFolderOf } from '../incremental/load.js';
import { reachedByChanges } from './changed.js';
import { isFolder, isWithin } from './folders.js';
import { historyFileOf, historyKey, readHistory } from './history.js';
import { ImportGraph } from './import-graph.js';
import { takeShard } from './shard.js';

export interface Narrowed {
  files: PlanEntry[];
  shard?: Shard | undefined;
  shardedFiles?: string[] | undefined;
  /** The files that chose the tests, under `--changed` and `--related`. */
  changedFiles?: string[] | undefined;
}

/** Knows the reports of coverage, and those beside this run's own, which other shards write. */
function createOutputTest({ root, reporter = [], folderOf }: Settings): (file: string) => boolean {
  const kindOf = (file: string): string => file.replace(/\d+/g, '#');
  const reports = reporter.flatMap((text) => /=(.+)/s.exec(text)?.[1] ?? []);
  const kinds = new Set(reports.map((path) => kindOf(resolve(folderOf('reporter'), path))));
  return (file) => kinds.has(kindOf(file)) || isWithin(file, resolve(root, 'coverage'));
}

const idOf = ({ file, project }: PlanEntry): string => fileId({ file, project: project ?? undefined });

function createConfiguredTest(profiles: Profile[], root: string): (file: string) => boolean {
  const text = JSON.stringify(profiles.map(({ options }) => options.dialect?.options)).replaceAll('\\\\', '/');
  return (file) => text.includes(`/${relativePath(root, file).replace(/\.\w+$/, '')}`);
}

/** By its id, whether the changes reach each file of which `--incremental` has kept a record. */
function reachedByRecords(
  files: PlanEntry[],
  profiles: Profile[],
  settings: Settings,
  changes: string[],
): Map<string, boolean> {
  const { root } = settings;
  const folder = recordsFolderOf(settings);
  if (!isFolder(folder)) return new Map();
  const isReached = new (loadIncremental().Incremental)({ root, profiles }, folder, []).reachedBy(changes);
  const verdicts = new Map<string, boolean>();
  for (const entry of files) {
    const { file, project, dialect, profile, mayBeHelper, writesOnlyIn } = entry;
    const job = {
      file: resolve(root, file),
      project: project ?? undefined,
      dialect,
      profile,
      mayBeHelper,
      writesOnlyIn,
    };
    const verdict = isReached(job);
    if (verdict !== undefined) verdicts.set(idOf(entry), verdict);
  }
  return verdicts;
}

/** Files that are loaded together share hooks and globals, so what reaches one of them reaches all. */
function chooseTogether(
  files: PlanEntry[],
  profiles: Profile[],
  isReached: (entry: PlanEntry) => boolean,
): PlanEntry[] {
  const reached = new Set(files.filter(isReached));
  const shared = new Set([...reached].flatMap(({ profile }) => (profiles[profile]?.sharesRegistry ? profile : [])));
  return files.filter((entry) => reached.has(entry) || shared.has(entry.profile));
}

/** The tests that each set-up file or configuration prepares. */
function preparersOf(all: PlanEntry[], profiles: Profile[], root: string): Map<string, string[]> {
  const preparers = new Map<string, string[]>();
  for (const { file, profile } of all) {
    for (const source of new Set(profiles[profile]?.sources)) {
      if (!preparers.has(source)) preparers.set(source, []);
      preparers.get(source)?.push(resolve(root, file));
    }
  }
  return preparers;
}

function relatedFilesOf({ related = [], folderOf }: Settings): string[] {
  return related.map((name) => {
    const path = resolve(folderOf('related'), name);
    if (!isFile(path)) throw new UsageError(`there is no file ${name} to find the related tests of`);
    return realpathSync.native(path);
  });
}

/** The files that some ids lie in, in the order of the ids, each with its own. */
function withIds(all: PlanEntry[], ids: string[]): PlanEntry[] {
  const entries = new Map(all.map((entry) => [idOf(entry), entry]));
  return [...groupBy([...new Set(ids)], (id) => fileId(parseTestId(id)))].map(([file, own]) => {
    const entry = entries.get(file);
    if (!entry) throw new UsageError(`no test file of this run has the id ${own[0]}`);
    return { ...entry, ids: own };
  });
}

export function narrow(
  all: PlanEntry[],
  profiles: Profile[],
  settings: Settings,
  note: (text: string) => void,
): Narrowed {
  const { root, changed, related, failed } = settings;
  const pathOf = ({ file }: PlanEntry): string => resolve(root, file);
  let files = settings.id ? withIds(all, settings.id) : all;
  let changedFiles: string[] | undefined;
  // Types reach further than imports do, so a type test is always chosen.
  if (changed) {
    const { reached, changes, remark } = reachedByChanges({
      tests: all.map(pathOf),
      setUps: preparersOf(all, profiles, root),
      root,
      reference: changed === true ? 'HEAD' : changed,
      isOwnOutput: createOutputTest(settings),
      isConfigured: createConfiguredTest(profiles, root),
    });
    const recorded = reachedByRecords(all, profiles, settings, changes);
    if (remark && recorded.size < all.length)
      note(recorded.size > 0 ? `of the files without a record, ${remark}` : remark);
    changedFiles = changes;
    files = chooseTogether(
      files,
      profiles,
      (entry) => !!entry.typecheck || (recorded.get(idOf(entry)) ?? reached.has(pathOf(entry))),
    );
    if (files.length === 0 && all.length > 0) note('no change reaches any test file');
  }
  if (related) {
    changedFiles = relatedFilesOf(settings);
    const graph = new ImportGraph(files.map(pathOf), root);
    // What a file with an import that cannot be followed loads is not known, so it may be related.
    const unknown = [...graph.nodes].flatMap(([file, { isComplete }]) => (isComplete ? [] : file));
    const reached = graph.reachedFrom([...changedFiles, ...unknown]);
    files = chooseTogether(files, profiles, (entry) => !!entry.typecheck || reached.has(pathOf(entry)));
    if (files.length === 0) note(`no test file imports ${related.join(' or ')}`);
  }
  if (failed) {
    const history = readHistory(historyFileOf(root));
    const failing = files.flatMap((entry) => {
      const names = history.get(historyKey(entry))?.failed;
      return names?.length ? { ...entry, names } : [];
    });
    if (failing.length > 0) files = failing;
    else note('no failures are on record, so all tests run');
  }
  if (settings.shard === undefined) return { files, changedFiles };
  const shardedFiles = files.map(({ file }) => file);
  const { shard, names } = takeShard(settings.shard, shardedFiles);
  return { files: files.filter(({ file }) => names.has(file)), shard, shardedFiles, changedFiles };
}
