// Compares ts-jest, swc and the like with our compiler, by their options.
import { join, resolve } from 'node:path';
import { createNearest } from '../../../../compiler/project/nearest.js';
import { isDeclaration } from '../../../../compiler/project/paths.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import type { CompilerOptions, Tsconfig } from '../../../../compiler/project/tsconfig.js';
import { compilerOptionsIn, readTsconfig } from '../../../../compiler/project/tsconfig-reader.js';
import { withRootDir } from '../find-module.js';
import type { Fields } from '../options.js';
import type { Comparison } from './comparison.js';
import { installedMajorOf } from './configuration.js';
import { typecheckOf } from './diagnostics.js';
import type { Completed } from './options.js';

// biome-ignore lint/suspicious/noExplicitAny: the options of other tools, of which a few are read
type Untyped = Record<string, any>;

const TYPES_NOTE = "ts-jest's type errors are not reported, since TypeScript is not installed";
/** The options of ts-jest that we follow. */
const TS_JEST_KEYS = /^(ts[cC]onfig|isolatedModules|diagnostics|useESM|transpilation)$/;

const isSet = (value: unknown): boolean =>
  typeof value === 'object' && value ? Object.values(value).some(isSet) : !!value;

function tsconfigOf({ tsconfig, tsConfig = tsconfig }: Untyped, rootDir: string): Tsconfig {
  if (typeof tsConfig !== 'string') {
    const usual =
      tsConfig === false ? undefined : createNearest('tsconfig.json', (path) => readTsconfig(path))(rootDir);
    return { ...usual, compilerOptions: { ...usual?.compilerOptions, ...compilerOptionsIn(tsConfig || {}) } };
  }
  const file = resolve(rootDir, withRootDir(tsConfig, rootDir));
  if (!isFile(file)) throw new ConfigurationError(`ts-jest's option "tsconfig" names ${file}, which cannot be found`);
  return readTsconfig(file);
}

/** Before TypeScript 6 it is off, but for the kinds of module that follow Node. */
export function hasInterop({ esModuleInterop, module = '' }: CompilerOptions, typescriptMajor = 6): boolean {
  return esModuleInterop ?? (/^(node|preserve)/.test(module) || typescriptMajor >= 6);
}

/** `pattern` is that of its entry in `transform`, and `files` are those below `roots`. */
export function compareTsJest(given: Fields, pattern: RegExp, configuration: Completed, files: string[]): Comparison {
  const { rootDir, globals } = configuration;
  const options: Untyped = { ...(globals['ts-jest'] as Fields), ...given };
  const tsconfig = tsconfigOf(options, rootDir);
  const { file, compilerOptions } = tsconfig;
  const major = installedMajorOf('typescript', rootDir);
  const { target = 'es2015', isolatedModules = options.isolatedModules } = compilerOptions;
  const checksTypes = options.diagnostics !== false && !isolatedModules;
  const key = Object.keys(options).find((name) => !TS_JEST_KEYS.test(name) && isSet(options[name]));
  const hasConstants = (path: string): boolean => isDeclaration(path) && /\bconst\s+enum\b/.test(readText(path));
  return {
    builtIn: {
      asCommonJs: hasInterop(compilerOptions, major) ? 'tsc' : 'tsc-without-interop',
      compilerOptions: { ...compilerOptions, target, verbatimModuleSyntax: false },
      isStrict: compilerOptions.strict,
    },
    different: key ? `ts-jest's option "${key}"` : /^es[35]$/.test(target) ? `the "target" ${target}` : undefined,
    close: !isolatedModules && files.some(hasConstants) ? 'a declared const enum' : undefined,
    readsTypes: !isolatedModules,
    config: { ...given, diagnostics: false },
    sources: file ? [file] : [],
    notes: checksTypes && !major ? [TYPES_NOTE] : [],
    typecheck: checksTypes && major ? typecheckOf(options, tsconfig, pattern, configuration, major) : undefined,
  };
}

/** swc's `paths` as entries of `moduleNameMapper`. */
function aliasesOf({ baseUrl = '.', paths = {} }: Untyped, root: string): Comparison['aliases'] {
  return Object.entries(paths as Record<string, string[]>).map(([alias, targets]) => [
    `^${alias.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace('*', '(.*)')}$`,
    [...targets.map((target) => resolve(root, baseUrl, target).replace('*', '$$1')), '$0'],
  ]);
}

/** These are as quick as our compiler, so the project's own is used wherever it is installed. */
export function compareSwc(name: string, given: Fields, root: string): Comparison {
  const file = join(root, '.swcrc');
  const readsFile = name.startsWith('@swc') && Object.keys(given).length === 0 && isFile(file);
  const { jsc = {}, module = {}, env = {}, ...others }: Untyped = readsFile ? readJson(file, true) : given;
  const { legacyDecorator, decoratorMetadata, useDefineForClassFields, react = {}, optimizer } = jsc.transform ?? {};
  const plugins = jsc.experimental?.plugins?.filter(
    ([own]: string[]) => !/mut-cjs-exports|jest_workaround/.test(own ?? ''),
  );
  const beyondUs = {
    plugins,
    optimizer,
    loose: jsc.loose ?? env.loose,
    constModules: jsc.transform?.constModules,
    noInterop: module.noInterop,
    importInterop: module.importInterop,
    lazy: module.lazy,
    // These are esbuild's.
    define: others.define,
    loaders: others.loaders,
    assumptions: jsc.assumptions,
    target: /^es[35]$/.test(jsc.target),
  };
  const key = Object.entries(beyondUs).find(([, value]) => isSet(value))?.[0];
  const options: CompilerOptions = {
    experimentalDecorators: legacyDecorator ?? (jsc.parser?.decorators && !jsc.transform?.decoratorVersion),
    emitDecoratorMetadata: decoratorMetadata,
    useDefineForClassFields: useDefineForClassFields ?? true,
    verbatimModuleSyntax: jsc.transform?.verbatimModuleSyntax,
    jsxFactory: react.pragma ?? others.jsxFactory,
    jsxFragmentFactory: react.pragmaFrag ?? others.jsxFragment,
    jsxImportSource: react.importSource,
    jsx: react.runtime === 'automatic' ? 'react-jsx' : undefined,
  };
  const compilerOptions = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return {
    builtIn: { asCommonJs: 'babel', compilerOptions, readsTsconfig: true },
    close: name,
    different: key && `${name.startsWith('@swc') ? 'swc' : name}'s option "${key}"`,
    aliases: aliasesOf(jsc, root),
    sources: readsFile ? [file] : [],
  };
}
