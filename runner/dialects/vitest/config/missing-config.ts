// A published package may lack the configurations that its `test` script names.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Whether the options of a call of Vitest in `folder` have a `--config` that is not there. */
export function namesMissingConfig({ config, root }: Record<string, unknown>, folder: string): boolean {
  return !!config && !existsSync(resolve(folder, `${root ?? '.'}`, `${config}`));
}
