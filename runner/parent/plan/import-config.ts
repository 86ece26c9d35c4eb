import { existsSync } from 'node:fs';
import { nearestPackage } from '../../../compiler/project/package.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { ImportedConfig } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';
import { READERS } from './readers.js';

/** Puts the files that an operand chooses in its place, where it is no path and the runner takes it for a filter. */
function withFilters({ operands, root }: Settings, { isChosenBy, testsIn }: ImportedConfig): string[] {
  let tests: string[] | undefined;
  return operands.flatMap((operand) => {
    if (!isChosenBy || !testsIn || existsSync(operand.replace(/(:\d+)+$/, ''))) return operand;
    tests ??= testsIn(root, []);
    const chosen = tests.filter((file) => isChosenBy(operand, file));
    return chosen.length > 0 ? chosen : operand;
  });
}

async function readingOf(settings: Settings): Promise<Settings['imported']> {
  const { root, dialect: chosen, config } = settings;
  const manifest = nearestPackage(root)?.contents ?? {};
  const readers = Object.entries(READERS);
  // A configuration's name may say whose it is.
  const named = chosen ?? readers.find(([dialect]) => config?.split(/[\\/]/).at(-1)?.includes(dialect))?.[0];
  for (const [dialect, { mayApply, read }] of readers) {
    const imported = (named ? named === dialect : mayApply(root, manifest)) && (await read(settings));
    if (imported) return { ...imported, dialect };
  }
  if (config) throw new UsageError("--config names another runner's configuration; say whose with --dialect");
  return undefined;
}

/** Lays our settings over those of the runner that the project was written for, if there is one. */
export async function withDialect(settings: Settings, prefix = ''): Promise<Settings> {
  if (settings.command !== 'test') return settings;
  const pattern = settings['test-name-pattern'];
  const byName = pattern && { grep: pattern };
  const imported = await readingOf(settings);
  if (!imported) return { ...byName, ...settings };
  const { dialect, notes = [] } = imported;
  const sources = imported.sources.map((file) => relativePath(settings.root, file)).join(' and ') || 'its defaults';
  for (const line of [`running as ${dialect} would, by ${sources}`, ...notes])
    process.stderr.write(`everycheck: ${prefix}${line}\n`);
  return { ...byName, ...imported.flags, ...settings, operands: withFilters(settings, imported), imported };
}
