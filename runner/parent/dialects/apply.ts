import { nearestPackage } from '../../../compiler/project/package.js';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Settings } from '../settings/settings.js';
import { READERS } from './table.js';

/** Lays our settings over those of the runner that the project was written for, if there is one. */
export async function withDialect(settings: Settings, prefix = ''): Promise<Settings> {
  const { root, command, dialect: chosen } = settings;
  if (command !== 'test') return settings;
  const manifest = nearestPackage(root)?.contents ?? {};
  for (const [dialect, { mayApply, read }] of Object.entries(READERS)) {
    const reading = (chosen ? chosen === dialect : mayApply(root, manifest)) && (await read(settings));
    if (!reading) continue;
    const sources = reading.sources.map((file) => relativePath(root, file)).join(' and ') || 'its defaults';
    for (const line of [`running as ${dialect} would, by ${sources}`, ...(reading.notes ?? [])])
      process.stderr.write(`everycheck: ${prefix}${line}\n`);
    return { ...reading.flags, ...settings, reading: { ...reading, dialect } };
  }
  return settings;
}
