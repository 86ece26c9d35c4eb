// Compares ts-node with our compiler, by the options that its src/configuration.ts reads.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeclaration, isTypeScript } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { locateBase } from '../../../../compiler/project/tsconfig-extends.js';
import { compilerOptionsIn, readTsconfig } from '../../../../compiler/project/tsconfig-reader.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { Settings } from '../../../parent/config/settings.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import { installedMajorOf } from '../../jest/config/configuration.js';
import { hasInterop } from '../../jest/config/typescript.js';
import { type Compiling, filesBelow } from './compiling.js';

interface TsNodeOptions {
  transpileOnly?: boolean;
  typeCheck?: boolean;
  swc?: boolean;
  logError?: boolean;
  ignoreDiagnostics?: (number | string)[];
  compilerOptions?: Record<string, unknown>;
  require?: string[];
}

/** These complain of which files a tsconfig.json lists. */
const ALWAYS_IGNORED = [6059, 18002, 18003];
/** The options that make its output differ from ours. */
const BEYOND_US = ['compiler', 'transpiler'];

const isOn = (variable: string): boolean => /^(1|y|yes|true|on)$/i.test(process.env[variable] ?? '');

/** The key "ts-node" of a tsconfig, over that of what it extends. */
function tsNodeOptionsIn(file: string, seen: string[] = []): TsNodeOptions {
  const { extends: bases = [], 'ts-node': own } = readJson(file, true);
  const files = [bases]
    .flat()
    .map((base) => locateBase(String(base), file))
    .filter((base) => !seen.includes(base));
  return Object.assign({}, ...files.map((base) => tsNodeOptionsIn(base, [...seen, file])), own);
}

/** ts-node fails on a type error in any file that it loads: its src/index.ts. */
function typecheckOf(options: TsNodeOptions, tsconfig: string, root: string): TypecheckSettings {
  const codes = `${options.ignoreDiagnostics} ${process.env.TS_NODE_IGNORE_DIAGNOSTICS}`.match(/\d+/g) ?? [];
  return {
    rules: {
      kind: 'loaded-files',
      files: filesBelow(root).filter((file) => isTypeScript(file) && !isDeclaration(file)),
      ignoreCodes: [...ALWAYS_IGNORED, ...codes.map(Number)],
      warnsOnly: !!options.logError || isOn('TS_NODE_LOG_ERROR'),
    },
    checker: 'typescript',
    folder: root,
    tsconfigs: [tsconfig],
    compilerOptions: options.compilerOptions,
  };
}

/** `name` is that of ts-node's module, and `modules` are all that Mocha and Node are told to load. */
export function readTsNode(name: string, modules: string[], { root, typecheck }: Settings): Compiling {
  const { TS_NODE_PROJECT = 'tsconfig.json', TS_NODE_COMPILER_OPTIONS } = process.env;
  const tsconfig = resolve(root, TS_NODE_PROJECT);
  const hasTsconfig = existsSync(tsconfig);
  const written = hasTsconfig ? tsNodeOptionsIn(tsconfig) : {};
  const overrides = { ...written.compilerOptions, ...JSON.parse(TS_NODE_COMPILER_OPTIONS || '{}') };
  const options = { ...written, compilerOptions: overrides };
  const major = installedMajorOf('typescript', root);
  const onlyTranspiles =
    name.includes('transpile-only') || isOn('TS_NODE_TRANSPILE_ONLY') || options.transpileOnly || options.swc;
  const checksTypes =
    typecheck !== false && major && (!onlyTranspiles || options.typeCheck || isOn('TS_NODE_TYPE_CHECK'));
  const compilerOptions = {
    ...(hasTsconfig && readTsconfig(tsconfig).compilerOptions),
    ...compilerOptionsIn(overrides),
  };
  const preloads = options.require ?? [];
  const compiling: Compiling = {
    typecheck: checksTypes && hasTsconfig ? typecheckOf(options, tsconfig, root) : undefined,
    sources: hasTsconfig ? [tsconfig] : [],
    preloads,
    ignoresTsconfigPaths: ![...modules, ...preloads].some((own) => own.includes('tsconfig-paths')),
    compilerOptions: hasTsconfig ? compilerOptions : undefined,
  };
  // A loader of ES modules leaves imports as they are.
  if (!name.includes('/register')) return compiling;
  const compiler = !hasTsconfig || hasInterop(compilerOptions, major) ? 'tsc' : 'tsc-without-interop';
  const key = BEYOND_US.find((own) => own in options);
  // A tsconfig.json without a target means ES5 to it. Without a tsconfig.json it has options that only it knows.
  const isOld = /^es[35]$/.test(compilerOptions.target ?? '');
  const isWanted = key || isOld || (hasTsconfig ? !compilerOptions.target : checksTypes);
  const own = name.replace(/.*(ts-node[\w-]*\/register).*/s, checksTypes && !hasTsconfig ? '$1' : '$1/transpile-only');
  const tool = isWanted && major ? resolveModule(own, join(root, 'package.json'), 'require') : undefined;
  if (tool || !(key || isOld)) return { ...compiling, compiler, tool };
  const setting = key ? `ts-node's option "${key}"` : `the "target" ${compilerOptions.target}`;
  throw new UsageError(`${setting} needs ts-node itself, which is not installed`);
}
