// Whether a file is an ES module or CommonJS.
import { isInNodeModules } from '../project/paths.js';
import type { CompilerOptions } from '../project/tsconfig.js';
import { commonJsVariables } from './module-wrappers.js';
import type { Unit } from './unit.js';

export type Format = 'module' | 'commonjs';

export interface Surroundings {
  /** The name that failures and errors are reported under. Its extension gives the language. */
  name: string;
  /** The `type` of the nearest package.json. */
  packageType: string | undefined;
  compilerOptions: CompilerOptions;
}

/** Whether the project plainly has `tsc` make CommonJS of this file. */
export function isMeantAsCommonJs({ name, packageType, compilerOptions }: Surroundings): boolean {
  if (!/\.tsx?$/.test(name)) return name.endsWith('.cts');
  return (
    packageType === 'commonjs' || (packageType !== 'module' && /^(commonjs|node)/.test(compilerOptions.module ?? ''))
  );
}

/** Whether a file with `import` or `export` may use `require` and its kin too, as `tsc` and Babel allow. */
export function mayUseCommonJs(unit: Unit, { name, packageType }: Surroundings): boolean {
  if (unit.language.startsWith('ts')) return packageType !== 'module' || unit.needsLowering;
  if (packageType === 'module' || name.endsWith('.mjs') || isInNodeModules(name)) return false;
  // JavaScript that asks `typeof require` is written for both, and is told what Node would tell it.
  const asks = (variable: string): boolean =>
    !!unit.globals
      .get(variable)
      ?.some(({ parent }) => parent?.type === 'UnaryExpression' && parent.operator === 'typeof');
  return !commonJsVariables(unit).some(asks);
}

/** Whether a file exports in the old way, however it imports. */
export function assignsExports({ language, program, globals, text }: Unit): boolean {
  if (!(globals.has('module') || globals.has('exports'))) return false;
  const prefersExport = language.startsWith('ts') && program.body.some(({ type }) => type.startsWith('Export'));
  return !prefersExport && /\b(module\.exports|exports(\.\w+|\[.*?\]))\s*=[^=]|\(\s*(module\.)?exports\s*,/.test(text);
}

export function formatOf(unit: Unit, surroundings: Surroundings, isForRunner: boolean): Format {
  const { name, packageType } = surroundings;
  if (/\.m[jt]s$/.test(name)) return 'module';
  if (/\.c[jt]s$/.test(name) || unit.program.body.some(({ type }) => type === 'TSExportAssignment')) return 'commonjs';
  if (packageType === 'module') return 'module';
  if (!unit.hasModuleSyntax) return 'commonjs';
  if (unit.awaitsAtTopLevel || unit.importMetas.length > 0 || !mayUseCommonJs(unit, surroundings)) return 'module';
  // The runner's loader can give an ES module the variables of CommonJS, but must know its exports before it runs.
  if (isForRunner) return assignsExports(unit) ? 'commonjs' : 'module';
  const isCommonJs =
    (packageType === 'commonjs' && unit.language !== 'js') ||
    isMeantAsCommonJs(surroundings) ||
    commonJsVariables(unit).length > 0;
  return isCommonJs ? 'commonjs' : 'module';
}
