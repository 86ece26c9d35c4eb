// Our own coverage, which is c8's: V8's counts at their places in the text, read by `v8-to-istanbul`.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { isPassedOver, walk } from '../../../compiler/project/walk.js';
import { withoutMapComment } from '../../dialects/common/coverage/convert.js';
import { loadCoverageLibrary, loadLibrary } from '../../dialects/common/coverage/libraries.js';
import type { Coverage } from '../../protocol/coverage.js';
import type { TakenCounts } from '../../protocol/coverage-counts.js';
import { groupBy } from '../../protocol/group-by.js';
import { textWithMark } from '../../protocol/original-ranges.js';
import { placeCounts } from './children.js';
import { type Counts, packCounts, sumCounts, unpackCounts } from './counts.js';
import type { CountsFolder } from './counts-folder.js';
import type { Gathering } from './gathering.js';
import type { CoverageInput } from './input.js';
import { mappedSources, ownRulesOf } from './measured.js';
import type { Scope } from './scopes.js';

/** Counts fit one text only. Of a file that changed during the run, the version that most test files ran is taken. */
function chooseVersion(taken: TakenCounts[], folder: CountsFolder): { text: string; counts: Counts[] } {
  const [[key, chosen]] = [...groupBy(taken, ({ key }) => key)].sort(([, a], [, b]) => b.length - a.length) as [
    [string, TakenCounts[]],
  ];
  return { text: folder.sourceOf(key).text, counts: chosen.map(({ functions = [] }) => functions) };
}

/** Reads what a run has left for the scope with our own rules. */
export async function gatherOwn(
  folder: CountsFolder,
  input: CoverageInput,
  scope: Scope,
  gathering: Gathering,
): Promise<Pick<Coverage, 'files' | 'hidden'>> {
  const root = input.root.home;
  const { isChosen, isMeasured } = ownRulesOf(input, scope.members);
  const byWorkers = groupBy(folder.countsOf(0), ({ file }) => file);
  const byChildren = groupBy([...folder.children()], ({ file }) => file);
  const found = walk(
    root,
    (_, path) => isPassedOver(path, root),
    false,
    () => undefined,
  );
  const files: Coverage['files'] = [];
  const hidden: string[] = [];
  for (const file of [...new Set([...byWorkers.keys(), ...byChildren.keys(), ...found])].sort()) {
    if (!isMeasured(file)) continue;
    await gathering.pause();
    const name = relativePath(root, file);
    const saved = textWithMark(readFileSync(file));
    const taken = byWorkers.get(file);
    const { text, counts } = taken ? chooseVersion(taken, folder) : { text: saved, counts: [] };
    if (text !== saved) gathering.notes.push(`${name} changed during the run. It is reported as it was when it ran.`);
    else
      counts.push(
        ...(byChildren.get(file) ?? [])
          .flatMap(({ functions, map }) => [placeCounts(file, functions, map) ?? []])
          .filter((own) => own.length > 0),
      );
    const sources = isScript(file) ? mappedSources(file, text) : [];
    // The output of a build that nothing loaded adds nothing to what its sources say.
    if (counts.length === 0 && sources.length > 0) continue;
    gathering.keepText(file, text);
    hidden.push(...sources.filter((source) => !isChosen(source)).map((source) => relativePath(root, source)));
    files.push({
      file: name,
      hash: gathering.hashOf(file),
      counts: counts.length > 0 ? packCounts(sumCounts(counts, text)) : undefined,
    });
  }
  return { files, hidden };
}

function neverLoaded(text: string): Counts {
  const ranges = [{ startOffset: 0, endOffset: text.length, count: 0 }];
  return [{ functionName: '(never loaded)', isBlockCoverage: true, ranges }];
}

/** Istanbul's data for the files that were measured by our own rules. */
export async function ownMapOf({ files, hidden }: Coverage, root: string, gathering: Gathering): Promise<CoverageMap> {
  const v8ToIstanbul = await loadLibrary('v8-to-istanbul');
  const all = files.flatMap(({ file: name, counts, istanbul }) => {
    const file = resolve(root, name);
    return istanbul ? [] : { file, counts, sources: mappedSources(file, gathering.textOf(file)) };
  });
  const compiled = new Set(all.flatMap(({ sources }) => sources));
  const map = loadCoverageLibrary().createCoverageMap();
  for (const { file, counts, sources } of all) {
    if (!counts && compiled.has(file)) continue;
    await gathering.pause();
    // The library knows no line that ends in a CR alone.
    const text = gathering.textOf(file).replace(/\r(?!\n)/g, '\n');
    const converter = v8ToIstanbul(file, 0, { source: sources.length > 0 ? text : withoutMapComment(text) });
    await converter.load();
    converter.applyCoverage(counts ? unpackCounts(counts) : neverLoaded(text));
    map.merge(converter.toIstanbul());
  }
  const unwanted = new Set(hidden.map((name) => resolve(root, name)));
  map.filter((file) => !unwanted.has(file));
  return map;
}
