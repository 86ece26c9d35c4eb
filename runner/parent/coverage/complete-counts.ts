// Decides which files are measured, and leaves c8 the counts of exactly those, whether they were loaded or not.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { loadCompiler } from '../../../compiler/lazy.js';
import { earlierMap } from '../../../compiler/project/earlier-map.js';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { createExclusion } from '../discovery/exclusion.js';
import { filesIn } from '../discovery/folders.js';
import { textOf } from '../discovery/mentions.js';
import { setUpFilesOf } from '../settings/set-up-files.js';
import type { Settings } from '../settings/settings.js';
import type { StandIns } from './stand-ins.js';

const NOT_SOURCE = /(^|\/)(test|tests|__tests__)\/|\.(test|spec|bench|config|d)\.\w+$|(^|\/)\.|^\.\.\//;

function hasCode(file: string): boolean {
  try {
    return loadCompiler().hasCode(textOf(file), file);
  } catch {
    // It does not parse, and so has not been covered.
    return true;
  }
}

/** The files that a compiled file is reported as: those of its source map, if all are there. */
function mappedSources(file: string): string[] {
  const sources = earlierMap(file, textOf(file))?.sources ?? [];
  return sources.every(isFile) ? sources : [];
}

/** Counts that say of a file that none of it ran. */
function neverLoaded(file: string, url: string): object {
  const ranges = [{ startOffset: 0, endOffset: statSync(file).size, count: 0 }];
  return { scriptId: '0', url, functions: [{ functionName: '(never loaded)', isBlockCoverage: true, ranges }] };
}

export function completeCounts(folder: string, settings: Settings, tests: Set<string>, standIns: StandIns): void {
  const isExcluded = createExclusion(settings);
  const setUps = new Set(setUpFilesOf(settings));
  const isMeasured = (file: string): boolean => {
    const name = relativePath(settings.root, file);
    const isSource = isScript(file) && !NOT_SOURCE.test(name) && !tests.has(name) && !isExcluded(file);
    if (setUps.has(file) || settings.reading?.measures?.(file) === false) return false;
    // A test may have removed a file that it wrote.
    return isSource && isFile(file) && hasCode(file);
  };
  const reported = new Set<string>();
  const urls = new Map<string, string | undefined>();
  /** The URL under which c8 gets a file's counts, or nothing if it is not measured. */
  const urlOf = (file: string): string | undefined => {
    if (urls.has(file)) return urls.get(file);
    urls.set(file, undefined);
    reported.add(file);
    if (!isMeasured(file)) return undefined;
    const sources = mappedSources(file);
    for (const source of sources) reported.add(source);
    urls.set(file, pathToFileURL(sources.length > 0 ? file : standIns.pathFor(file)).href);
    return urls.get(file);
  };

  for (const name of readdirSync(folder).filter((other) => other.endsWith('.json'))) {
    const { result } = JSON.parse(readFileSync(join(folder, name), 'utf8')) as { result: { url: string }[] };
    const scripts = result.map((script) => ({ ...script, url: urlOf(fileURLToPath(script.url)) }));
    writeFileSync(join(folder, name), JSON.stringify({ result: scripts.filter(({ url }) => url) }));
  }
  // The output of a build that nothing loaded adds nothing to what its sources say.
  const rest = filesIn(settings.root, { root: settings.root, isExcluded }).filter(
    (file) => !reported.has(file) && isScript(file) && mappedSources(file).length === 0,
  );
  const result = rest.flatMap((file) => {
    const url = urlOf(file);
    return url ? neverLoaded(file, url) : [];
  });
  writeFileSync(join(folder, 'never-loaded.json'), JSON.stringify({ result }));
}
