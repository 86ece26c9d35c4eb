// In the parent: has c8 merge the workers' counts and write the reports.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readText } from '../../src/project/read-text.js';
import { isScript, relativePath } from '../../src/project/resolve.js';
import type { Settings } from '../cli/settings.js';
import type { Round } from '../commands/round.js';
import { createExclusion } from '../discovery/exclusion.js';
import { walk } from '../discovery/walk.js';
import { createFailure } from '../failure.js';
import { loadC8, loadCompiler } from '../lazy.js';
import { runFailure } from '../report.js';

const NOT_SOURCE = /(^|\/)(test|tests|__tests__)\/|\.(test|spec|bench|config|d)\.\w+$|(^|\/)\.|^\.\.\//;

interface C8Report {
  run(): Promise<void>;
  getCoverageMapFromAllCoverageFiles(): Promise<{
    getCoverageSummary(): { lines: { total: number; covered: number } };
  }>;
}

interface Script {
  url: string;
}

function hasCode(file: string): boolean {
  try {
    return loadCompiler().hasCode(readText(file), file);
  } catch {
    // It does not parse, and so has not been covered.
    return true;
  }
}

/** Counts that say of a file that none of it ran. */
function unloaded(file: string): object {
  const ranges = [{ startOffset: 0, endOffset: readFileSync(file, 'utf8').length, count: 0 }];
  return {
    scriptId: '0',
    url: pathToFileURL(file).href,
    functions: [{ functionName: '(never loaded)', isBlockCoverage: true, ranges }],
  };
}

/** Leaves in the folder the counts of exactly those files that are measured, whether they were loaded or not. */
function completeCounts(folder: string, settings: Settings, tests: Set<string>): void {
  const isExcluded = createExclusion(settings);
  const verdicts = new Map<string, boolean>();
  const isMeasured = (file: string): boolean => {
    const name = relativePath(settings.root, file);
    const verdict =
      verdicts.get(file) ??
      (isScript(file) && !NOT_SOURCE.test(name) && !tests.has(name) && !isExcluded(file) && hasCode(file));
    verdicts.set(file, verdict);
    return verdict;
  };
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const { result } = JSON.parse(readFileSync(path, 'utf8')) as { result: Script[] };
    writeFileSync(path, JSON.stringify({ result: result.filter(({ url }) => isMeasured(fileURLToPath(url))) }));
  }
  const rest = walk(settings.root).filter((file) => !verdicts.has(file) && isMeasured(file));
  writeFileSync(join(folder, 'unloaded.json'), JSON.stringify({ result: rest.map(unloaded) }));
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

export function createCoverage(settings: Settings): { folder: string; review: NonNullable<Round['review']> } {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-coverage-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    async review(outcomes, note) {
      completeCounts(folder, settings, new Set(outcomes.map(({ file }) => file.file)));
      const report = (loadC8() as { Report(options: object): C8Report }).Report({
        ...{ include: [], exclude: [], extension: false, excludeNodeModules: false, allowExternal: true },
        reporter: ['text', 'html', 'lcovonly'],
        reporterOptions: { lcovonly: { projectRoot: settings.root } },
        reportsDirectory: join(settings.root, 'coverage'),
        tempDirectory: folder,
        omitRelative: true,
        resolve: '',
      });
      note(`${await captureStdout(() => report.run())}\n`);
      const { total, covered } = (await report.getCoverageMapFromAllCoverageFiles()).getCoverageSummary().lines;
      for (const name of readdirSync(folder)) rmSync(join(folder, name));
      const least = settings['coverage-min'] ?? 0;
      const percent = total === 0 ? 0 : (100 * covered) / total;
      if (percent >= least) return;
      const message = `Line coverage is ${Math.floor(percent * 100) / 100}% (${covered} of ${total}), below the ${least}% that is required.`;
      outcomes.push(runFailure('--coverage-min', createFailure('policy', message)));
    },
  };
}
