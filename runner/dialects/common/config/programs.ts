import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson } from '../../../../compiler/project/read-json.js';

const PACKAGES: Record<string, string> = { _mocha: 'mocha', craco: '@craco/craco' };

/** The script behind a command that a project has installed, and its package's version. */
export function findProgram(program: string, folder: string): { script: string; version: string } | undefined {
  const name = PACKAGES[program] ?? program;
  const manifest = join(folder, 'node_modules', name, 'package.json');
  if (!existsSync(manifest)) return dirname(folder) === folder ? undefined : findProgram(program, dirname(folder));
  const { bin, version } = readJson(manifest) as { bin?: string | Record<string, string>; version: string };
  const script = typeof bin === 'string' ? bin : (bin?.[program] ?? bin?.[name]);
  return script ? { script: join(dirname(manifest), script), version } : undefined;
}
