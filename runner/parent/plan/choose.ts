// Narrows the discovered files to those of this run, and puts them in the order to start in.
import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Shard } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Assignment, RunOptions } from '../../protocol/messages.js';
import { shuffled } from '../../protocol/shuffle.js';
import { setUpFilesOf } from '../config/set-up-files.js';
import type { Settings } from '../config/settings.js';
import { reachedByChanges } from './changed.js';
import { isWithin } from './folders.js';
import { type History, historyKey } from './history.js';
import { takeShard } from './shard.js';

export interface Choice {
  assignments: Assignment[];
  shard?: Shard | undefined;
  /** There are test files, and this run rightly has none of them. */
  mayBeEmpty?: boolean;
}

/** Knows the reports of coverage, and those beside this run's own, which other shards write. */
function createOutputTest({ root, reporter = [], folderOf }: Settings): (file: string) => boolean {
  const kindOf = (file: string): string => file.replace(/\d+/g, '#');
  const reports = reporter.flatMap((text) => /=(.+)/s.exec(text)?.[1] ?? []);
  const kinds = new Set(reports.map((path) => kindOf(resolve(folderOf('reporter'), path))));
  return (file) => kinds.has(kindOf(file)) || isWithin(file, resolve(root, 'coverage'));
}

/** The tests that each set-up file or configuration prepares. */
function preparersOf(all: Assignment[], settings: Settings): Map<string, string[]> {
  const filesOf = (own: Settings): string[] => [...setUpFilesOf(own), ...(own.imported?.sources ?? [])];
  const byProject = groupBy(all, ({ project }) => project);
  const preparers = new Map<string, string[]>();
  for (const { name, settings: own } of settings.workspace?.projects ?? []) {
    const tests = (byProject.get(name) ?? []).map(({ file }) => file);
    for (const file of new Set(filesOf(own))) preparers.set(file, [...(preparers.get(file) ?? []), ...tests]);
  }
  const tests = all.map(({ file }) => file);
  for (const file of filesOf(settings)) preparers.set(file, tests);
  return preparers;
}

export function choose(all: Assignment[], settings: Settings, history: History): Choice {
  const { root, changed, failed } = settings;
  const nameOf = ({ file }: Assignment): string => relativePath(root, file);
  let assignments = all;
  if (changed) {
    const { reached, note } = reachedByChanges({
      tests: all.map(({ file }) => file),
      setUps: preparersOf(all, settings),
      root,
      reference: changed === true ? 'HEAD' : changed,
      isOwnOutput: createOutputTest(settings),
    });
    if (note) process.stderr.write(`everycheck: ${note}\n`);
    assignments = assignments.filter(({ file }) => reached.has(file));
    if (assignments.length === 0 && all.length > 0)
      process.stderr.write('everycheck: no change reaches any test file\n');
  }
  if (failed) {
    const failing = assignments.flatMap((assignment) => {
      const names = history.get(historyKey({ ...assignment, file: nameOf(assignment) }))?.failed;
      return names?.length ? { ...assignment, names } : [];
    });
    if (failing.length > 0) assignments = failing;
    else process.stderr.write('everycheck: no failures are on record, so all tests run\n');
  }
  const part = settings.shard === undefined ? undefined : takeShard(settings.shard, assignments.map(nameOf));
  if (part) assignments = assignments.filter((assignment) => part.names.has(nameOf(assignment)));
  return { assignments, shard: part?.shard, mayBeEmpty: all.length > 0 && (!!part || assignments.length === 0) };
}

const QUICK_MS = 100;

/** Slow files go first, so that none is left to run alone at the end. Without `isOrderFree` they keep their places. */
export function inStartingOrder(
  assignments: Assignment[],
  { root, seed }: RunOptions,
  history: History,
  isOrderFree: boolean,
  workspace?: Settings['workspace'],
): Assignment[] {
  // The files of a project that runs one at a time keep their order, and start at once.
  const serial = new Set<unknown>(
    workspace?.projects.flatMap(({ name, settings }) => (settings.jobs === 1 ? name : [])),
  );
  const timed = assignments.map((assignment) => {
    const name = relativePath(root, assignment.file);
    const ms = history.get(historyKey({ ...assignment, file: name }))?.ms;
    // Quick files all cost the same, so that the noise in their times does not change their order.
    return {
      name,
      cost: serial.has(assignment.project) ? Number.MAX_SAFE_INTEGER : Math.floor((ms ?? 0) / QUICK_MS),
      assignment: { ...assignment, isQuick: ms !== undefined && ms < QUICK_MS },
    };
  });
  if (isOrderFree) timed.sort((left, right) => right.cost - left.cost);
  return (seed === undefined ? timed : shuffled(timed, seed, ({ name }) => name)).map(({ assignment }) => assignment);
}
