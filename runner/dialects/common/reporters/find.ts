import { join } from 'node:path';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { ImportedReporters } from './settings.js';

/** The module of a project's own reporter or results processor. */
export function findReporter(name: string, { root, dialect }: ImportedReporters): string {
  const importer = join(root, 'package.json');
  const file =
    resolveModule(name, importer, dialect === 'vitest' ? 'import' : 'require') ??
    resolveModule(name, importer, 'import');
  if (!file) throw new UsageError(`the reporter ${name}, which the configuration names, cannot be found from ${root}`);
  return file;
}
