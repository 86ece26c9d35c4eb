// What is left to do of the modules that compile for Mocha.
import { walk } from '../../../../compiler/project/walk.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import type { MochaOptions } from '../options.js';

export interface Compiling
  extends Pick<MochaOptions, 'compiler' | 'babel' | 'compilerOptions' | 'ignoresTsconfigPaths'> {
  typecheck?: TypecheckSettings | undefined;
  sources?: string[];
  /** The names of the modules that the compiler would load first. */
  preloads?: string[];
  /** The file of the project's own compiler, where ours cannot do its work. */
  tool?: string | undefined;
}

export const filesBelow = (root: string): string[] =>
  walk(
    root,
    (name) => name === 'node_modules' || name === '.git',
    false,
    () => undefined,
  );
