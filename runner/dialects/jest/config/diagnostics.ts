// ts-jest's `diagnostics` as a type check (ts-jest/src/legacy/config/config-set.ts and compiler/ts-compiler.ts).
import { isDeclaration, isTypeScript } from '../../../../compiler/project/paths.js';
import type { Tsconfig } from '../../../../compiler/project/tsconfig.js';
import { walk } from '../../../../compiler/project/walk.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import type { Fields } from '../options.js';
import { matcherOf } from './files.js';
import type { Completed } from './options.js';

interface Diagnostics {
  exclude?: string[];
  ignoreCodes?: number | string | (number | string)[];
  warnOnly?: boolean;
}

/** These complain of which files a tsconfig.json lists. */
const ALWAYS_IGNORED = [6059, 18002, 18003];

const FOR_OUTPUT = `inlineSources inlineSourceMap sourceRoot mapRoot outFile declaration declarationDir declarationMap
  emitDeclarationOnly`.split(/\s+/);

/** What ts-jest lays over the project's options. `null` unsets one. */
function overridesOf({ compilerOptions }: Tsconfig, useESM: unknown, typescriptMajor: number): Fields {
  const { target = 'es2015', module = 'esnext' } = compilerOptions;
  const isLikeNode = module.startsWith('node');
  return {
    target,
    // Nothing is emitted, and a mere mismatch among these would be an error.
    ...Object.fromEntries(FOR_OUTPUT.map((name) => [name, null])),
    module: useESM ? (isLikeNode ? 'esnext' : module) : 'commonjs',
    ...(useESM && isLikeNode ? { esModuleInterop: true } : {}),
    // TypeScript 6 has deprecated the old resolution, and 7 has removed it.
    moduleResolution: typescriptMajor < 6 ? 'node' : 'bundler',
    ...(typescriptMajor >= 5 && { customConditions: null, verbatimModuleSyntax: false }),
    ...(typescriptMajor === 6 && { ignoreDeprecations: '6.0' }),
  };
}

/** `options` are ts-jest's, and `pattern` is that of its entry in `transform`. */
export function typecheckOf(
  options: Fields,
  tsconfig: Tsconfig,
  pattern: RegExp,
  { rootDir, roots, transformIgnorePatterns }: Completed,
  typescriptMajor: number,
): TypecheckSettings {
  const { exclude = [], ignoreCodes = [], warnOnly = false } = Object(options.diagnostics) as Diagnostics;
  const isExcluded = matcherOf(exclude);
  const isChecked = (file: string, path = file.replaceAll('\\', '/')): boolean =>
    pattern.test(path) && !isExcluded(path) && !transformIgnorePatterns.some((own) => new RegExp(own).test(path));
  // Tests also load files from outside `roots`.
  const skips = (name: string): boolean => name === 'node_modules' || name === '.git';
  const folders = [rootDir, ...roots.filter((folder) => !folder.startsWith(rootDir))];
  const all = folders.flatMap((folder) => walk(folder, skips, false, () => undefined));
  const files = all.filter((file) => isTypeScript(file) && !isDeclaration(file) && isChecked(file));
  const codes = (String(ignoreCodes).match(/\d+/g) ?? []).map(Number);
  const inline = options.tsconfig ?? options.tsConfig;
  return {
    rules: { kind: 'loaded-files', files, ignoreCodes: [...ALWAYS_IGNORED, ...codes], warnsOnly: warnOnly },
    checker: 'typescript',
    folder: rootDir,
    tsconfigs: tsconfig.file ? [tsconfig.file] : [],
    compilerOptions: {
      ...(typeof inline === 'object' && inline),
      ...overridesOf(tsconfig, options.useESM, typescriptMajor),
    },
  };
}
