// Turns a plan's files into the jobs that workers are given, in the order in which they start.

import { resolve } from 'node:path';
import { isBrowser } from '../../protocol/browser.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Assignment } from '../../protocol/messages.js';
import type { Plan, PlanEntry, Profile } from '../../protocol/plan.js';
import { shuffled } from '../../protocol/shuffle.js';
import { fileId } from '../../protocol/test-id.js';
import { type History, historyKey } from '../plan/history.js';

const QUICK_MS = 100;

/** An assignment, with the index of its profile in the plan. */
export interface Job extends Assignment {
  profile: number;
  /** The browser that it runs in, if not in Node. */
  browser?: string | undefined;
  /** Those of `files` that are loaded only for the hooks and globals that they give the others. */
  unchosen?: string[] | undefined;
}

/** The absolute paths of the files of a job. */
export function filesOf({ file, files }: Assignment): string[] {
  return files ?? [file];
}

function jobOf(entry: PlanEntry, root: string): Job {
  const { project, dialect, profile, ids, lines, names, mayBeHelper, writesOnlyIn } = entry;
  const file = resolve(root, entry.file);
  const job = { file, project: project ?? undefined, dialect, profile, ids, lines, names, mayBeHelper, writesOnlyIn };
  return isBrowser(entry.environment) ? { ...job, browser: entry.environment } : job;
}

/** One job that loads `all` the files of a registry, and then runs the tests of `entries`. */
function sharedJobOf(entries: PlanEntry[], all: PlanEntry[], root: string): Job {
  const files = all.map(({ file }) => resolve(root, file));
  const chosen = new Set(entries.map(({ file }) => resolve(root, file)));
  const unchosen = files.filter((file) => !chosen.has(file));
  const jobs = entries.map((entry) => jobOf(entry, root));
  const idsOf = ({ ids, file, project }: PlanEntry): string[] =>
    ids ?? [fileId({ file, project: project ?? undefined })];
  const byLine = jobs.flatMap(({ file, lines }) => (lines ? [[file, lines]] : []));
  return {
    ...(jobs[0] as Job),
    ...{ file: files[0] as string, files, unchosen },
    ids: unchosen.length > 0 || entries.some(({ ids }) => ids) ? entries.flatMap(idsOf) : undefined,
    names: jobs.every(({ names }) => names) ? jobs.flatMap(({ names = [] }) => names) : undefined,
    lines: undefined,
    linesByFile: byLine.length > 0 ? Object.fromEntries(byLine) : undefined,
  };
}

/** Slow files go first, so that none is left to run alone at the end. */
export function jobsOf({ root, files, allFiles, profiles, seed, jobs, bail }: Plan, history: History): Job[] {
  const profileOf = ({ profile }: PlanEntry): Profile => profiles[profile] as Profile;
  const isShared = (entry: PlanEntry): boolean =>
    !!profileOf(entry).sharesRegistry && entry.dialect === profileOf(entry).options.dialect?.name;
  const timed = [
    ...groupBy(
      files.filter(({ typecheck }) => typecheck !== 'only'),
      (entry) => (isShared(entry) ? entry.profile : entry),
    ).values(),
  ].map((entries) => {
    const first = entries[0] as PlanEntry;
    const { keepsOrder, limit, repeat } = profileOf(first);
    const ms = entries.length > 1 ? undefined : history.get(historyKey(first))?.ms;
    const job = isShared(first)
      ? sharedJobOf(
          entries,
          allFiles.filter((entry) => entry.profile === first.profile && isShared(entry)),
          root,
        )
      : jobOf(first, root);
    // Quick files all cost the same, so that the noise in their times does not change their order.
    const cost = keepsOrder || limit?.workers === 1 ? Number.MAX_SAFE_INTEGER : Math.floor((ms ?? 0) / QUICK_MS);
    return { name: first.file, cost, job: { ...job, isQuick: repeat === 1 && ms !== undefined && ms < QUICK_MS } };
  });
  // With one worker, or with --bail, the order can be seen, and so must not depend on earlier runs.
  if (jobs !== 1 && !bail) timed.sort((left, right) => right.cost - left.cost);
  return (seed === undefined ? timed : shuffled(timed, seed, ({ name }) => name)).map(({ job }) => job);
}
