// How a file is to be compiled, by its package.json, its tsconfig.json and the run's options.
import { dirname } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import type { CompileOptions } from '../../../../compiler/transform/compile.js';
import type { FileRun } from '../../../engine/file-run.js';
import type { LoadingStyle } from './style.js';
import { followsStyle, isPackageFile } from './target.js';

/** Whose a file is. That of a package is neither explained nor stripped, and no tsconfig.json applies to it. */
export type Role = 'test' | 'project' | 'package';

export interface CompilePlan {
  role: Role;
  options: CompileOptions;
  /** JSON, or CommonJS in which the compiler would change nothing. */
  isPlain: boolean;
}

function roleOf(run: FileRun, file: string): Role {
  if (isPackageFile(run, file)) return 'package';
  return run.userCode.isTestCode(run.userCode.nameOf(file) ?? file) ? 'test' : 'project';
}

/** As for Node, a package.json does not reach into node_modules. */
function packageTypeOf(file: string): string | undefined {
  const found = nearestPackage(dirname(file));
  return found && !isInNodeModules(file.slice(dirname(found.file).length))
    ? (found.contents.type as string)
    : undefined;
}

export function mayBeCommonJs(file: string, packageType: string | undefined): boolean {
  return !isTypeScript(file) && !/\.(mjs|jsx|wasm)$/.test(file) && (packageType !== 'module' || file.endsWith('.cjs'));
}

/** `needsCompiling` is asked only about a script of the project that may be CommonJS. */
export function planCompiling(
  run: FileRun,
  style: LoadingStyle,
  file: string,
  needsCompiling: (isTest: boolean) => boolean,
): CompilePlan {
  const { root, release = false, isMeasured = false, isDebugging = false, isTerse } = run.options;
  const role = roleOf(run, file);
  const isPackage = role === 'package';
  const isJson = file.endsWith('.json');
  const packageType = isJson || (isPackage && style.ignoresPackageType) ? undefined : packageTypeOf(file);
  const isCompiled = !isJson && (!isPackage || !!style.compilesPackage?.(file));
  const isPlain =
    isJson ||
    (!isPackage &&
      mayBeCommonJs(file, packageType) &&
      !needsCompiling(role === 'test') &&
      !style.compiling?.(file, {}).isStrict);
  const isAssigned = file === run.assignment.file;
  const options: CompileOptions = {
    name: relativePath(root, file),
    packageType,
    compilerOptions: isPlain || isPackage ? {} : { ...tsconfigOf(file).compilerOptions, ...style.compilerOptions },
    strip: release && role === 'project',
    explain: !isPackage,
    inTestCode: role === 'test',
    runnerPath: file,
    isLenient: style.isLenient && followsStyle(run, style, file),
    namesImports: isDebugging && !isPackage ? true : undefined,
    // The place of every test is looked up in the map of its file.
    sourceMap: !isPackage && (isDebugging || (isMeasured && role === 'project') || (isAssigned && !isTerse)),
  };
  if (isCompiled && !isPlain) Object.assign(options, style.compiling?.(file, options.compilerOptions));
  return { role, options, isPlain };
}
