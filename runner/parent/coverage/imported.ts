// Coverage by the rules of Jest or Vitest: finds the files that no test loaded, and turns the counts into Istanbul's data.
import { existsSync } from 'node:fs';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { relativePath } from '../../../compiler/project/paths.js';
import { isFile, readText } from '../../../compiler/project/read-text.js';
import { walk } from '../../../compiler/project/walk.js';
import type { Counted } from '../../dialects/common/coverage/convert.js';
import { isInside } from '../../dialects/common/coverage/file-rules.js';
import { loadCoverageLibrary } from '../../dialects/common/coverage/libraries.js';
import { fileRulesOf } from '../../dialects/common/coverage/rules-of.js';
import { createJestConverter } from '../../dialects/jest/coverage/convert.js';
import { createVitestConverter } from '../../dialects/vitest/coverage/convert.js';
import type { CoverageSettings, MeasuredFile } from '../../protocol/coverage.js';
import type { TakenCounts } from '../../protocol/coverage-counts.js';
import { groupBy } from '../../protocol/group-by.js';
import { placeCounts } from './children.js';
import { addCounts, type Counts } from './counts.js';
import type { CountsFolder } from './counts-folder.js';
import type { Gathering } from './gathering.js';
import type { CoverageInput, CoverageProject } from './input.js';
import { anyOf, createOwnerOf, type Scope, settingsFor } from './scopes.js';

/** What the run leaves out on top of the configuration: by our flags, by `--project` and by `--changed`. */
function createIsWanted(input: CoverageInput, { owner }: Scope): (file: string) => boolean {
  const isExcluded = anyOf(
    [input.root, owner].flatMap(({ exclude, coverageExclude }) => [...exclude, ...coverageExclude]),
  );
  const ownerOf = createOwnerOf(input);
  const changed = input.changedFiles && new Set(input.changedFiles);
  return (file) => !isExcluded(file) && !ownerOf(file).isLeftOut && changed?.has(file) !== false;
}

/** The files that count and are not among those `taken`, each with the project that is to compile it. */
export function findUnloaded(input: CoverageInput, scope: Scope, taken: TakenCounts[]): Map<string, CoverageProject> {
  const isWanted = createIsWanted(input, scope);
  const known = new Set([
    ...taken.map(({ file }) => file),
    ...[scope.owner, ...scope.members].flatMap(({ setUpFiles }) => setUpFiles),
  ]);
  const listings = new Map<string, string[]>();
  const filesIn = (folder: string): string[] => {
    const skips = (name: string): boolean => /^(node_modules|\.(git|hg|sl))$/.test(name);
    if (!listings.has(folder))
      listings.set(folder, existsSync(folder) ? walk(folder, skips, false, () => undefined) : []);
    return listings.get(folder) as string[];
  };
  const unloaded = new Map<string, CoverageProject>();
  for (const member of scope.members) {
    const { searched, measures, countsUnloaded } = fileRulesOf(settingsFor(scope, member) as CoverageSettings);
    for (const file of searched.flatMap(filesIn)) {
      const earlier = unloaded.get(file);
      if (known.has(file) || (earlier && (isInside(earlier.home, file) || !isInside(member.home, file)))) continue;
      if (measures(file) && countsUnloaded?.(file) !== false && isWanted(file)) unloaded.set(file, member);
    }
  }
  return unloaded;
}

/** Vitest adds one test file at a time, which can leave more of V8's blocks apart than adding all at once does. */
function sumOf(all: TakenCounts[], { dialect }: CoverageSettings): Omit<Counted, 'source'> {
  const functions = all.flatMap((taken) => (taken.functions ? [taken.functions] : []));
  const hits: number[] = [];
  for (const taken of all)
    for (const [index, count] of (taken.hits ?? []).entries()) hits[index] = (hits[index] ?? 0) + count;
  if (functions.length === 0) return { hits };
  const inTurn = (): Counts => functions.reduce((sum, next) => addCounts([sum, next]), []);
  return { functions: dialect === 'vitest' ? inTurn() : addCounts(functions) };
}

/** Vitest's `autoAttachSubprocess`. A child runs a file as it is saved. */
function countedByChildren(folder: CountsFolder, settings: CoverageSettings): Counted[] {
  if (settings.dialect !== 'vitest' || !settings.countsChildren) return [];
  const { measures } = fileRulesOf(settings);
  const children = [...folder.children()].filter(({ file }) => measures(file) && isFile(file));
  return children.flatMap(({ file, functions: raw, map }) => {
    const functions = placeCounts(file, raw, map);
    return functions ? { source: { file, text: readText(file) }, functions } : [];
  });
}

/** Reads what a run has left for the scope with this index. */
export async function gatherImported(
  folder: CountsFolder,
  input: CoverageInput,
  [index, scope]: [number, Scope],
  gathering: Gathering,
): Promise<MeasuredFile[]> {
  const settings = scope.settings as CoverageSettings;
  const nameOf = (file: string): string => relativePath(input.root.home, file);
  const leaveOut = (file: string, reason: string): void =>
    void gathering.notes.push(
      `${nameOf(file)} is not measured, since it could not be compiled: ${reason.split('\n')[0]}`,
    );
  const convert = await (settings.dialect === 'jest' ? createJestConverter(settings) : createVitestConverter(settings));
  const [loaded, unloaded] = [0, 1].map(() => loadCoverageLibrary().createCoverageMap()) as [CoverageMap, CoverageMap];
  const add = async (map: CoverageMap, counted: Counted): Promise<void> => {
    const { file, text } = counted.source;
    await gathering.pause();
    gathering.keepText(file, text);
    try {
      // Another copy of Istanbul's library has other classes.
      map.merge(JSON.parse(JSON.stringify(await convert(counted))));
    } catch (error) {
      leaveOut(file, (error as Error).message);
    }
  };
  const taken = folder.countsOf(index);
  for (const { file, error } of taken) if (error) leaveOut(file, error);
  for (const [key, all] of groupBy(taken, ({ key }) => key))
    if (key)
      await add(all[0]?.isUnloaded ? unloaded : loaded, { source: folder.sourceOf(key), ...sumOf(all, settings) });
  for (const counted of countedByChildren(folder, settings)) await add(loaded, counted);

  const isWanted = createIsWanted(input, scope);
  const isKept =
    settings.dialect === 'vitest' && settings.excludeAfterRemap ? fileRulesOf(settings).measures : () => true;
  const files = [...new Set([...loaded.files(), ...unloaded.files()])].filter(
    (file) => isWanted(file) && isKept(file) && isFile(file),
  );
  return files.sort().map((file) => ({
    file: nameOf(file),
    hash: gathering.hashOf(file),
    scope: scope.id,
    istanbul: JSON.stringify({
      ...(file in loaded.data ? loaded : unloaded).fileCoverageFor(file).toJSON(),
      path: undefined,
    }),
    isUnloaded: file in loaded.data ? undefined : true,
  }));
}
