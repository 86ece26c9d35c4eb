// What runs beside a project's tests, each in a process of its own: the server, `globalSetup` and the type checker.
import { dirname, join, resolve } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { GlobalSetup } from '../../../parent/config/imported-config.js';
import type { ServerSetup, VitestOptions } from '../options.js';
import type { SetupFiles } from '../setup/global-setup.js';
import type { Checker } from '../setup/typecheck.js';
import type { ResolvedProject } from './resolve-project.js';
import { modulesOf, refuse } from './translate.js';

const stepsOf = (setup: string, given: unknown): GlobalSetup['steps'] => [
  { file: bundlePath('vitest-setup'), setup, arguments: [given], returnsTeardown: true },
];

export function serverSetupOf(setup: ServerSetup): GlobalSetup {
  return { name: "the project's Vite", steps: stepsOf('serve', setup) };
}

export function globalSetupOf(project: ResolvedProject, options: VitestOptions): GlobalSetup[] {
  const files = modulesOf(project, 'globalSetup');
  const { root, name, config, aliases } = options;
  const given: SetupFiles = { files, root, name, config, aliases };
  const title = `globalSetup ${files.map((file) => relativePath(root, file))}`;
  return files.length > 0 ? [{ name: title, steps: stepsOf('runGlobalSetups', given) }] : [];
}

/** As in Vitest, the checker runs only if there is a type test. */
export function typecheckOf({ test, root }: ResolvedProject, typeTests: string[]): GlobalSetup[] {
  if (typeTests.length === 0) return [];
  const { checker = 'tsc', tsconfig, allowJs, ignoreSourceErrors } = test.typecheck;
  if (!/^(vue-)?tsc$/.test(checker)) refuse('typecheck.checker', 'must be tsc or vue-tsc; or pass --no-typecheck');
  const name = checker === 'tsc' ? 'typescript' : checker;
  const manifest = resolvePackage(`${name}/package.json`, root, 'require');
  if (!manifest) refuse('typecheck', `needs ${name}, which is not installed; or pass --no-typecheck`);
  const { bin } = readJson(manifest) as { bin: Record<string, string> };
  const given: Checker = {
    program: join(dirname(manifest), bin[checker] as string),
    flags: [...(tsconfig ? ['-p', resolve(root, tsconfig)] : []), ...(allowJs ? ['--allowJs', '--checkJs'] : [])],
    root,
    onlyFiles: ignoreSourceErrors ? typeTests : undefined,
  };
  return [{ name: 'typecheck', steps: stepsOf('checkTypes', given), timeout: 0 }];
}
