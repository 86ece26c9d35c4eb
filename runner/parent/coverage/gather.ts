// Turns what the processes of a run, or the shards of one, have counted into one coverage.
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { decodeText, isFile } from '../../../compiler/project/read-text.js';
import type { Coverage } from '../../protocol/coverage.js';
import { groupBy } from '../../protocol/group-by.js';
import { hashText } from '../../protocol/hash.js';
import { CHILDREN_FOLDER } from '../../protocol/messages.js';
import { pathOfScript } from '../../protocol/original-ranges.js';
import type { Settings } from '../config/settings.js';
import { createExclusion } from '../plan/exclusion.js';
import { filesIn } from '../plan/folders.js';
import { type KeptMap, placeCounts } from './children.js';
import { type Counts, packCounts, sumCounts, unpackCounts } from './counts.js';
import { mappedSources, scopeOf } from './measured.js';

type Entry = Coverage['files'][number];

interface Written {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, KeptMap>;
}

const filesOf = (folder: string): string[] => readdirSync(folder).filter((name) => name.endsWith('.json'));

function entryOf(root: string, file: string, all: Counts[]): Entry {
  const bytes = readFileSync(file);
  const text = (bytes[0] === 0xef ? '\ufeff' : '') + decodeText(bytes);
  const counts = all.length > 0 ? packCounts(sumCounts(all, text)) : undefined;
  return { file: relativePath(root, file), hash: hashText(text).toString(36), counts };
}

/** A child that was killed may have left half a file. */
function readChild(path: string): Written {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return { result: [] };
  }
}

/** Reads the counts that a run has left in a folder. `tests` are the names of its files. */
export function gather(folder: string, settings: Settings, tests: Set<string>): Coverage {
  const { root } = settings;
  const { isChosen, isMeasured } = scopeOf(settings, tests);
  const seen = new Map<string, Counts[] | undefined>();
  const listOf = (file: string, isLoaded = true): Counts[] | undefined => {
    if (!seen.has(file)) seen.set(file, isMeasured(file, isLoaded) ? [] : undefined);
    return seen.get(file);
  };
  const children = join(folder, CHILDREN_FOLDER);
  mkdirSync(children, { recursive: true });
  for (const name of filesOf(folder)) {
    const { result } = JSON.parse(readFileSync(join(folder, name), 'utf8')) as Written;
    for (const { url, functions } of result) listOf(fileURLToPath(url))?.push(functions);
  }
  for (const name of filesOf(children)) {
    const { result, 'source-map-cache': maps } = readChild(join(children, name));
    for (const { url, functions } of result.filter((script) => script.url.startsWith('file:'))) {
      const file = pathOfScript(url);
      const counts = listOf(file) && placeCounts(file, functions, maps?.[url]);
      if (counts) listOf(file)?.push(counts);
    }
    // A tool around this run would have had them.
    const outer = process.env.NODE_V8_COVERAGE;
    if (outer) copyFileSync(join(children, name), join(outer, name));
  }
  // The output of a build that nothing loaded adds nothing to what its sources say.
  for (const file of filesIn(root, { root, isExcluded: createExclusion(settings) }))
    if (!seen.has(file) && (!isScript(file) || mappedSources(file).length === 0)) listOf(file, false);
  const measured = [...seen.keys()].filter((file) => seen.get(file)).sort();
  const hidden = measured.flatMap(mappedSources).filter((file) => !isChosen(file, true));
  return {
    files: measured.map((file) => entryOf(root, file, seen.get(file) as Counts[])),
    hidden: hidden.map((file) => relativePath(root, file)),
  };
}

/** Joins the coverage of several reports. One shard takes for a source what is among another's `tests`. */
export function joinCoverage(parts: Coverage[], root: string, tests: Set<string>): Coverage {
  const entries = parts.flatMap(({ files }) => files).filter(({ file }) => !tests.has(file));
  const files = [...groupBy(entries, ({ file }) => file)].map(([name, versions]) => {
    const file = resolve(root, name);
    if (!isFile(file)) throw new Error(`${name} was measured, and is not here. Merge in a checkout, after the build.`);
    const entry = entryOf(
      root,
      file,
      versions.flatMap(({ counts }) => (counts ? [unpackCounts(counts)] : [])),
    );
    if (versions.some(({ hash }) => hash !== entry.hash)) throw new Error(`${name} is not the file that was measured.`);
    return entry;
  });
  return { files, hidden: [...new Set(parts.flatMap(({ hidden }) => hidden))] };
}
