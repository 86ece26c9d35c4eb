// The mutants of a run, and the texts that workers load in place of their files.
import { dirname, resolve } from 'node:path';
import { findMutations, withMutation } from '../../../compiler/mutate/find.js';
import { isSwitchable, type Numbered, plant } from '../../../compiler/mutate/instrument.js';
import { nearestPackage } from '../../../compiler/project/package.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { SourceError } from '../../../compiler/transform/source-error.js';
import { parseUnit, type Unit } from '../../../compiler/transform/unit.js';
import type { Settings } from '../../parent/config/settings.js';
import { takeShard } from '../../parent/plan/shard.js';
import type { Spool } from '../../parent/schedule/spool.js';
import type { Shard } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Extent } from '../../protocol/mutation.js';
import type { MutantResult, Position } from '../../protocol/mutation-report.js';
import type { FileSurvey } from './baseline.js';
import { changedLines } from './changed-lines.js';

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
  /** The test files that reach it, once they have been surveyed. */
  surveys: FileSurvey[];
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
    return { ...mutation, number: 0, target, hasSwitch: isSwitchable(mutation, unit), surveys: [], result };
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

/** The mutants of these files that the settings ask for, in order. */
export function chooseMutants(files: string[], settings: Settings): { mutants: Mutant[]; shard: Shard | undefined } {
  const { root, changed, mutant: wanted } = settings;
  const changes = changed ? changedLines(root, changed === true ? 'HEAD' : changed) : undefined;
  const all = files
    .filter((file) => changes?.has(file) ?? true)
    .sort()
    .flatMap((file) => mutantsOf(file, root))
    .filter((mutant) => changes?.get(mutant.target.file)?.(lineOf(mutant)) ?? true)
    .filter(({ result }) => wanted === undefined || result.id === wanted);
  if (wanted !== undefined && all.length === 0)
    throw new UsageError(`there is no mutant ${wanted}; its file may have changed since the report`);
  const ids = all.map(({ result }) => result.id);
  const part = settings.shard === undefined ? undefined : takeShard(settings.shard, ids);
  const chosen = all.filter(({ result }) => part?.names.has(result.id) ?? true);
  return { mutants: chosen.map((mutant, index) => ({ ...mutant, number: index + 1 })), shard: part?.shard };
}

/** Stores the text of each file with the switches of its mutants, and says by path where it is. */
export function plantAll(mutants: Mutant[], texts: Spool): Record<string, Extent> {
  const groups = [...groupBy(mutants, ({ target }) => target.file)];
  return Object.fromEntries(
    groups.map(([file, own]) => [file, texts.append(plant((own[0] as Mutant).target.unit, own))]),
  );
}

/** Tells each mutant which test files reach it. */
export function noteReach(mutants: Mutant[], surveys: FileSurvey[]): void {
  for (const survey of surveys) for (const number of survey.reach.keys()) mutants[number - 1]?.surveys.push(survey);
}

/** The text of a mutant's file with that fault written in, and no switch. */
export function writeIn(mutant: Mutant): string {
  const { file, name, unit } = mutant.target;
  return plant(parse(withMutation(unit.text, mutant), file, name), []);
}
