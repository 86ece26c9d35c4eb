import { resolve } from 'node:path';
import { registerUrl } from '../../../compiler/installation.js';
import { completePath } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Arguments } from '../../api.js';
import { isFolder } from '../../api.js';
import { delegate } from './delegate.js';

/** Runs a program under `everycheck/register`, and ends as it ends. */
export function runProgram({ operands: [name, ...rest], flags }: Arguments): Promise<number> {
  const hint = 'for tests, leave out "run"';
  if (name === undefined) throw new UsageError(`run needs a file: everycheck run [--release] FILE [ARGS]; ${hint}`);
  const file = completePath(resolve(name), false);
  if (!file) throw new UsageError(`there is no file ${name}${isFolder(name) ? `; ${hint}` : ''}`);
  const env =
    flags.release === undefined ? process.env : { ...process.env, EVERYCHECK_RELEASE: flags.release ? '1' : '0' };
  return delegate([...process.execArgv, '--import', registerUrl(), file, ...rest], env);
}
