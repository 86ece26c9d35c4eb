// Checks the TypeScript projects of some settings. All that `tsc` needs written goes into the cache.

import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { isTypeScript } from '../../../compiler/project/paths.js';
import { createMembership } from '../../../compiler/project/tsconfig-files.js';
import { readTsconfig } from '../../../compiler/project/tsconfig-reader.js';
import { walk } from '../../../compiler/project/walk.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import { hashText } from '../../protocol/hash.js';
import type { TypecheckSettings } from '../../protocol/typecheck.js';
import { cacheFolderOf } from '../plan/history.js';
import { runTsc, TscError, type TscResult } from './tsc.js';

export interface CheckOptions {
  root: string;
  usesCache: boolean;
  signal: AbortSignal;
}

/** Some projects, and all that they refer to. */
function withReferences(tsconfigs: string[]): string[] {
  const all = new Set(tsconfigs);
  for (const file of all) for (const reference of readTsconfig(file).references ?? []) all.add(reference);
  return [...all];
}

/** The files that a tsconfig names or includes. */
function rootsOf(tsconfig: string): string[] {
  const project = readTsconfig(tsconfig);
  const has = createMembership(project);
  const below = walk(
    dirname(tsconfig),
    (name) => /^(\.|node_modules$)/.test(name),
    false,
    () => undefined,
  );
  return [...new Set([...below.filter((file) => isTypeScript(file) && has(file)), ...(project.files ?? [])])];
}

/** Without its references, `tsc` reads the sources of other projects, and needs no build of them. */
function derivedFrom(tsconfig: string | undefined, settings: TypecheckSettings, files: string[] | undefined): object {
  const own = { composite: false, rootDir: parse(settings.folder).root, ...(files && { skipLibCheck: true }) };
  const project = tsconfig && readTsconfig(tsconfig);
  // Where a tsconfig names no files, they are those of the folder in which the derived one lies.
  const include = project && !project.files && !project.include ? [dirname(tsconfig)] : undefined;
  return {
    extends: tsconfig,
    compilerOptions: { ...settings.compilerOptions, ...own },
    files,
    include: files ? [] : include,
  };
}

async function checkProject(
  tsconfig: string | undefined,
  settings: TypecheckSettings,
  { root, usesCache, signal }: CheckOptions,
  files?: string[],
): Promise<TscResult> {
  const key = hashText(JSON.stringify([tsconfig, settings.checker, settings.compilerOptions, !!files])).toString(36);
  // A derived tsconfig finds its packages from where it lies, so a package with its own has its own cache.
  const home = existsSync(join(settings.folder, 'node_modules')) ? settings.folder : root;
  const folder = join(cacheFolderOf(home), 'types', usesCache ? key : `${key}-${process.pid}`);
  const isAsWritten = tsconfig && !files && !settings.compilerOptions && !readTsconfig(tsconfig).references?.length;
  const project = isAsWritten ? tsconfig : join(folder, 'tsconfig.json');
  const state = [
    '--incremental',
    '--tsBuildInfoFile',
    join(folder, 'state.tsbuildinfo'),
    '--emitDeclarationOnly',
    'false',
  ];
  try {
    mkdirSync(folder, { recursive: true });
    if (!isAsWritten) writeAtomically(project, JSON.stringify(derivedFrom(tsconfig, settings, files)));
    return await runTsc(settings, ['-p', project, ...state], signal);
  } finally {
    if (!usesCache) rmSync(folder, { recursive: true, force: true });
  }
}

/** Checks a tsconfig's files together with some others, as ts-jest does. `omitted` are no roots of the program. */
export function checkFiles(
  settings: TypecheckSettings,
  extra: string[],
  omitted: string[],
  options: CheckOptions,
): Promise<TscResult> {
  const [tsconfig] = settings.tsconfigs;
  const files = [...new Set([...(tsconfig ? rootsOf(tsconfig) : []), ...extra])].filter(
    (file) => !omitted.includes(file),
  );
  return files.length > 0
    ? checkProject(tsconfig, settings, options, files.sort())
    : Promise.resolve({ diagnostics: [], files });
}

/** Checks some projects as they are written, and those that they refer to. */
export async function checkProjects(settings: TypecheckSettings, options: CheckOptions): Promise<TscResult> {
  if (settings.tsconfigs.length === 0) throw new TscError(`there is no tsconfig.json in ${settings.folder}`);
  const results: TscResult[] = [];
  for (const tsconfig of withReferences(settings.tsconfigs)) {
    const { files, include, references } = readTsconfig(tsconfig);
    const onlyRefers = !!references?.length && (files ?? include)?.length === 0 && !include?.length;
    if (!onlyRefers) results.push(await checkProject(tsconfig, settings, options));
  }
  const checked = results.flatMap(({ files }) => files);
  const diagnostics = results.flatMap((result) => result.diagnostics);
  if (checked.length + diagnostics.length === 0) throw new TscError(`${settings.checker} has checked no file.`);
  return { diagnostics, files: checked };
}
