// The modules that compile for Mocha. Our compiler does their work, and this is what is left of it.
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeclaration, isTypeScript } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { locateBase } from '../../../../compiler/project/tsconfig-extends.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { walk } from '../../../../compiler/project/walk.js';
import type { Settings } from '../../../parent/config/settings.js';
import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import { withVariables } from '../../common/config/calls.js';
import { compareBabel } from '../../jest/config/babel.js';
import type { MochaOptions } from '../options.js';

export interface Compiling extends Pick<MochaOptions, 'compiler' | 'babel'> {
  typecheck?: TypecheckSettings | undefined;
  sources?: string[];
}

interface TsNodeOptions {
  transpileOnly?: boolean;
  typeCheck?: boolean;
  swc?: boolean;
  logError?: boolean;
  ignoreDiagnostics?: (number | string)[];
  compilerOptions?: Record<string, unknown>;
}

/** These complain of which files a tsconfig.json lists. */
const ALWAYS_IGNORED = [6059, 18002, 18003];

/** These change when a plugin's version does. */
const PACKAGE_LISTS = [
  'package.json',
  'node_modules/.package-lock.json',
  'yarn.lock',
  'pnpm-lock.yaml',
  '.browserslistrc',
];

const locate = (name: string, root: string): string | undefined =>
  resolveModule(name, join(root, 'package.json'), 'require');
const isOn = (variable: string): boolean => /^(1|y|yes|true|on)$/i.test(process.env[variable] ?? '');

const filesBelow = (root: string): string[] =>
  walk(
    root,
    (name) => name === 'node_modules' || name === '.git',
    false,
    () => undefined,
  );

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
function typecheckOf(name: string, root: string): TypecheckSettings | undefined {
  const { TS_NODE_PROJECT = 'tsconfig.json', TS_NODE_COMPILER_OPTIONS, TS_NODE_IGNORE_DIAGNOSTICS } = process.env;
  const tsconfig = resolve(root, TS_NODE_PROJECT);
  if (!existsSync(tsconfig) || !locate('typescript/package.json', root)) return undefined;
  const options = tsNodeOptionsIn(tsconfig);
  const onlyTranspiles =
    name.includes('transpile-only') || isOn('TS_NODE_TRANSPILE_ONLY') || options.transpileOnly || options.swc;
  if (onlyTranspiles && !options.typeCheck && !isOn('TS_NODE_TYPE_CHECK')) return undefined;

  const codes = `${options.ignoreDiagnostics} ${TS_NODE_IGNORE_DIAGNOSTICS}`.match(/\d+/g) ?? [];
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
    compilerOptions: { ...options.compilerOptions, ...JSON.parse(TS_NODE_COMPILER_OPTIONS || '{}') },
  };
}

/** Where Babel has a plugin that our compiler lacks, the project's own Babel compiles. */
async function babelOf(settings: Settings): Promise<Compiling> {
  const { root } = settings;
  const { BABEL_ENV = process.env.NODE_ENV ?? 'development' } = process.env;
  const project = { rootDir: root } as Parameters<typeof compareBabel>[1];
  const { different, sources = [] } = await withVariables({ BABEL_ENV }, () =>
    compareBabel({}, project, filesBelow(root), settings),
  );
  if (!different) return { compiler: 'babel', sources };
  const core = locate('@babel/core', root);
  if (!core) throw new UsageError(`${different} needs @babel/core, which is not installed`);
  const inputs = [...sources, ...PACKAGE_LISTS.map((name) => join(root, name))].filter(existsSync);
  const key = hash('sha1', JSON.stringify([BABEL_ENV, core, ...inputs.map((file) => readText(file))]));
  return { compiler: 'babel', babel: { core, key }, sources };
}

/** `modules` are the names that Mocha requires, and the flags that it gives to Node. */
export async function readCompilers(modules: string[], settings: Settings): Promise<Compiling> {
  const tsNode = modules.find((name) => /(^|\W)ts-node(-maintained)?\/(register|esm)/.test(name));
  if (tsNode) {
    const typecheck = settings.typecheck === false ? undefined : typecheckOf(tsNode, settings.root);
    // A loader of ES modules leaves imports as they are.
    return { compiler: tsNode.includes('/register') ? 'tsc' : undefined, typecheck };
  }
  if (modules.some((name) => name.includes('@babel/register'))) return babelOf(settings);
  const rewritesImports = modules.some((name) => /(babel|swc|swc-node|sucrase|esbuild)\W(core\/)?register/.test(name));
  return rewritesImports ? { compiler: 'babel' } : {};
}
