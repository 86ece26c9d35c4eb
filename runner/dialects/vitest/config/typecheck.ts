// What Vitest's `typecheck` asks of the type checker (typecheck/typechecker.ts).
import { dirname, join, resolve } from 'node:path';
import { isFile } from '../../../../compiler/project/read-text.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import type { ResolvedProject } from './resolve-project.js';
import { refuse } from './translate.js';

function nearestTsconfig(folder: string): string | undefined {
  const file = join(folder, 'tsconfig.json');
  return isFile(file) ? file : dirname(folder) === folder ? undefined : nearestTsconfig(dirname(folder));
}

/** As in Vitest, the checker runs only if there is a type test. */
export function typecheckOf({ test, root }: ResolvedProject, typeTests: string[]): TypecheckSettings | undefined {
  if (typeTests.length === 0) return undefined;
  const { checker = 'tsc', tsconfig, allowJs, ignoreSourceErrors } = test.typecheck;
  if (!/^(vue-)?tsc$/.test(checker)) refuse('typecheck.checker', 'must be tsc or vue-tsc; or pass --no-typecheck');
  const file = tsconfig ? resolve(root, tsconfig) : nearestTsconfig(root);
  return {
    rules: { kind: 'type-tests', ignoresSourceErrors: !!ignoreSourceErrors },
    checker: checker === 'tsc' ? 'typescript' : checker,
    folder: root,
    tsconfigs: [file ?? refuse('typecheck', 'needs a tsconfig.json; or pass --no-typecheck')],
    compilerOptions: allowJs ? { allowJs, checkJs: true } : undefined,
    typeTests,
  };
}
