// Whether a package's types are checked, and which files are type tests.

import { join, resolve } from 'node:path';
import { createNearest } from '../../../compiler/project/nearest.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { readTsconfig } from '../../../compiler/project/tsconfig-reader.js';
import type { PlanEntry, Profile } from '../../protocol/plan.js';
import type { TypecheckSettings } from '../../protocol/typecheck.js';
import type { Settings } from '../config/settings.js';
import type { Workspace } from './workspace.js';

const nearestTsconfig = createNearest('tsconfig.json', (file) => file);

/** Whether a file's name says that it holds type tests. */
export function isTypeTestName(file: string): boolean {
  return /\.(test|spec)-d\.([cm]?ts|tsx)$/.test(file);
}

/** Another runner's check, unless `--no-typecheck` turns it off, or else our own under `--typecheck`. */
export function typecheckOf({ typecheck, imported, root }: Settings): TypecheckSettings | undefined {
  if (typecheck === false) return undefined;
  if (imported?.typecheck || !typecheck) return imported?.typecheck;
  const tsconfig = nearestTsconfig(root);
  return { rules: { kind: 'own' }, checker: 'typescript', folder: root, tsconfigs: tsconfig ? [tsconfig] : [] };
}

/** Our own check also takes the tsconfig.json that is nearest to each test file, as an editor would. */
export function addTsconfigOf(file: string, { typecheck }: Profile): void {
  const tsconfig = typecheck?.rules.kind === 'own' && nearestTsconfig(join(file, '..'));
  if (tsconfig && !typecheck.tsconfigs.includes(tsconfig)) typecheck.tsconfigs.push(tsconfig);
}

/** Whether a file is checked as a type test, and whether it also runs. `isRun` if its runner takes it as a test. */
export function typeTestRoleOf(file: string, { typecheck }: Profile, isRun: boolean): PlanEntry['typecheck'] {
  if (typecheck?.typeTests?.includes(file)) return isRun ? 'also' : 'only';
  return typecheck && typecheck.rules.kind !== 'loaded-files' && isTypeTestName(file) ? 'only' : undefined;
}

/** A run of a whole workspace also checks the packages that have no tests, and the projects that the root refers to. */
export function addUntestedPackages(workspace: Workspace, files: PlanEntry[], profiles: Profile[]): void {
  const { root } = workspace;
  const check = profiles.find(({ typecheck }) => typecheck?.rules.kind === 'own')?.typecheck;
  if (!check || root.settings.operands.length > 0) return;
  const tested = new Set(files.map(({ file }) => workspace.packageOf(resolve(root.home, file))));
  for (const member of workspace.packages) {
    const tsconfig = join(member.home, 'tsconfig.json');
    if (tested.has(member) || !member.isChosen || !member.settings.typecheck || !isFile(tsconfig)) continue;
    // The root's is otherwise often no more than a base for the others.
    if (member !== root || readTsconfig(tsconfig).references?.length) check.tsconfigs.push(tsconfig);
  }
}
