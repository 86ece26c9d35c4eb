// Has c8 write the reports of a coverage.
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadC8 } from '../../../compiler/lazy.js';
import type { Coverage } from '../../protocol/coverage.js';
import type { CoverageOfFiles } from '../config/imported-config.js';
import { type Counts, unpackCounts } from './counts.js';
import { mappedSources } from './measured.js';
import { type CoverageMap, StandIns } from './stand-ins.js';

/** `c8 check-coverage` reads the map in this way, though c8's types leave it out. `run` reports the same map. */
interface WithMap {
  getCoverageMapFromAllCoverageFiles(): Promise<CoverageMap>;
}

/** c8 writes its table straight to stdout, which may be another reporter's. */
async function captureStdout(work: () => Promise<void>): Promise<string> {
  const { write } = process.stdout;
  let text = '';
  process.stdout.write = (chunk): boolean => {
    text += chunk;
    return true;
  };
  try {
    await work();
  } finally {
    process.stdout.write = write;
  }
  return text;
}

/** Counts that say of a file that none of it ran. */
function neverLoaded(file: string): Counts {
  const ranges = [{ startOffset: 0, endOffset: statSync(file).size, count: 0 }];
  return [{ functionName: '(never loaded)', isBlockCoverage: true, ranges }];
}

function scriptsOf({ files }: Coverage, root: string, standIns: StandIns): object[] {
  const all = files.map(({ file: name, counts }) => {
    const file = resolve(root, name);
    return { file, counts, sources: mappedSources(file) };
  });
  const compiled = new Set(all.flatMap(({ sources }) => sources));
  return all
    .filter(({ file, counts }) => counts || !compiled.has(file))
    .map(({ file, counts, sources }) => ({
      scriptId: '0',
      url: pathToFileURL(sources.length > 0 ? file : standIns.pathFor(file)).href,
      functions: counts ? unpackCounts(counts) : neverLoaded(file),
    }));
}

/** Writes the reports, and gives the table and each file's sums. */
export async function writeReports(
  coverage: Coverage,
  root: string,
  scratch: string,
): Promise<{ table: string; sums: CoverageOfFiles }> {
  const standIns = new StandIns(scratch);
  const folder = join(scratch, 'joined');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'counts.json'), JSON.stringify({ result: scriptsOf(coverage, root, standIns) }));
  const report = new (loadC8().Report)({
    // The folder holds only what is measured, so c8 is to leave nothing out.
    include: [],
    exclude: [],
    extension: [],
    excludeNodeModules: false,
    allowExternal: true,
    reporter: ['text', 'html', 'lcovonly'],
    reporterOptions: { lcovonly: { projectRoot: root } },
    reportsDirectory: join(root, 'coverage'),
    tempDirectory: folder,
    omitRelative: true,
    resolve: '',
  });
  const map = await (report as unknown as WithMap).getCoverageMapFromAllCoverageFiles();
  standIns.restoreNames(map);
  const hidden = new Set(coverage.hidden.map((name) => resolve(root, name)));
  map.filter((file) => !hidden.has(file));
  const table = await captureStdout(() => standIns.whileDecoding(() => report.run()));
  return { table, sums: new Map(map.files().map((file) => [file, map.fileCoverageFor(file).toSummary().toJSON()])) };
}
