// The mutants of a run, and the texts that workers load in place of their files.

import { dirname, resolve } from 'node:path';
import { findMutations, withMutation } from '../../../compiler/mutate/find.js';
import { instrument, isSwitchable, type Numbered } from '../../../compiler/mutate/instrument.js';
import { nearestPackage } from '../../../compiler/project/package.js';
import { isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { SourceError } from '../../../compiler/transform/source-error.js';
import { parseUnit, type Unit } from '../../../compiler/transform/unit.js';
import { type Settings, takeShard } from '../../api.js';
import type { Shard } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { TrialSetup } from '../../protocol/mutation.js';
import type { MutantResult, Position } from '../../protocol/mutation-report.js';
import type { Baseline } from './baseline.js';
import { changedLines } from './changed-lines.js';
import type { RunFolder } from './sandbox/run-folder.js';

export interface Target {
  file: string;
  /** As the report calls it. */
  name: string;
  unit: Unit;
}

export interface Mutant extends Numbered {
  target: Target;
  /** It is tried by its switch, and not by compiling its file anew. */
  hasSwitch: boolean;
  /** The test files that reach it, once the baselines are known. */
  baselines: Baseline[];
  result: MutantResult;
}

function parse(text: string, file: string, name: string): Unit {
  try {
    return parseUnit(text, name, { packageType: nearestPackage(dirname(file))?.contents.type as string | undefined });
  } catch (error) {
    throw error instanceof SourceError
      ? new UsageError(`cannot mutate ${error.message}; leave it out with --exclude`)
      : error;
  }
}

function mutantsOf(file: string, root: string): Mutant[] {
  const name = relativePath(root, file);
  const unit = parse(readText(file), file, name);
  const target = { file, name, unit };
  const positionOf = (start: number): Position => {
    const { line, column } = unit.placeOf({ start });
    return { line, column };
  };
  const counts = new Map<number, number>();
  return findMutations(unit).map((mutation) => {
    const { kind: mutatorName, replacement } = mutation;
    const [start, end] = [positionOf(mutation.start), positionOf(mutation.end)];
    const count = (counts.get(mutation.start) ?? 0) + 1;
    counts.set(mutation.start, count);
    const id = `${name}:${start.line}:${start.column}:${count}`;
    const result: MutantResult = { id, mutatorName, location: { start, end }, replacement, status: 'Pending' };
    return { ...mutation, number: 0, target, hasSwitch: isSwitchable(mutation, unit), baselines: [], result };
  });
}

/** The line on which a mutant first differs from the source. */
function lineOf({ target: { unit }, start, replacement }: Mutant): number {
  let same = 0;
  while (same < replacement.length && unit.text[start + same] === replacement[same]) same++;
  return unit.placeOf({ start: start + same }).line;
}

/** The file that the id of a mutant names. */
export function fileOfMutant(id: string, root: string): string {
  const name = /^(.+)(:\d+){3}$/s.exec(id)?.[1];
  if (!name) throw new UsageError(`--mutant takes an id from a report, such as src/cart.ts:12:7:1, not "${id}"`);
  return resolve(root, name);
}

export interface ChosenMutants {
  /** In order, and numbered from 1. */
  mutants: Mutant[];
  /** How many there are in all shards together. */
  total: number;
  shard: Shard | undefined;
  /** The files that hold code, but not as JavaScript or TypeScript alone. */
  leftOut: string[];
}

/** The mutants of these files that the settings ask for. */
export function chooseMutants(files: string[], settings: Settings): ChosenMutants {
  const { root, changed, mutant: wanted } = settings;
  const changes = changed ? changedLines(root, changed === true ? 'HEAD' : changed) : undefined;
  const wantedFiles = files.filter((file) => changes?.has(file) ?? true).sort();
  const all = wantedFiles
    .filter(isRunnable)
    .flatMap((file) => mutantsOf(file, root))
    .filter((mutant) => changes?.get(mutant.target.file)?.(lineOf(mutant)) ?? true)
    .filter(({ result }) => wanted === undefined || result.id === wanted);
  if (wanted !== undefined && all.length === 0)
    throw new UsageError(`there is no mutant ${wanted}; its file may have changed since the report`);
  const ids = all.map(({ result }) => result.id);
  const part = settings.shard === undefined ? undefined : takeShard(settings.shard, ids);
  const chosen = all.filter(({ result }) => part?.names.has(result.id) ?? true);
  const mutants = chosen.map((mutant, index) => ({ ...mutant, number: index + 1 }));
  return { mutants, total: all.length, shard: part?.shard, leftOut: wantedFiles.filter((file) => !isRunnable(file)) };
}

/** Stores the text of each file with the switches of its mutants, and says by path where it is. */
export function instrumentAll(mutants: Mutant[], folder: RunFolder): TrialSetup['texts'] {
  const groups = [...groupBy(mutants, ({ target }) => target.file)];
  return Object.fromEntries(
    groups.map(([file, own]) => [file, folder.store(instrument((own[0] as Mutant).target.unit, own))]),
  );
}

/** Tells each mutant which test files reach it. */
export function noteReach(mutants: Mutant[], baselines: Baseline[]): void {
  for (const baseline of baselines)
    for (const number of baseline.reach.keys()) mutants[number - 1]?.baselines.push(baseline);
}

/** The text of a mutant's file with that mutant written in, and no switch. */
export function rewrite(mutant: Mutant): string {
  const { file, name, unit } = mutant.target;
  return instrument(parse(withMutation(unit.text, mutant), file, name), []);
}
