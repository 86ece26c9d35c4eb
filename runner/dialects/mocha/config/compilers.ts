// The modules that compile for Mocha. Our compiler does their work where it can, and the project's own does the rest.
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../../../compiler/project/read-text.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { Settings } from '../../../parent/config/settings.js';
import { withVariables } from '../../common/config/calls.js';
import { compareBabel } from '../../jest/config/babel.js';
import { type Compiling, filesBelow } from './compiling.js';
import { readTsNode } from './ts-node.js';

/** These change when a plugin's version does. */
const PACKAGE_LISTS = [
  'package.json',
  'node_modules/.package-lock.json',
  'yarn.lock',
  'pnpm-lock.yaml',
  '.browserslistrc',
];

/** Where Babel has a plugin that our compiler lacks, the project's own Babel compiles. */
async function babelOf(settings: Settings): Promise<Compiling> {
  const { root } = settings;
  const { BABEL_ENV = process.env.NODE_ENV ?? 'development' } = process.env;
  const project = { rootDir: root } as Parameters<typeof compareBabel>[1];
  const { different, sources = [] } = await withVariables({ BABEL_ENV }, () =>
    compareBabel({}, project, filesBelow(root), settings),
  );
  if (!different) return { compiler: 'babel', sources };
  const core = resolveModule('@babel/core', join(root, 'package.json'), 'require');
  if (!core) throw new UsageError(`${different} needs @babel/core, which is not installed`);
  const inputs = [...sources, ...PACKAGE_LISTS.map((name) => join(root, name))].filter(existsSync);
  const key = hash('sha1', JSON.stringify([BABEL_ENV, core, ...inputs.map((file) => readText(file))]));
  return { compiler: 'babel', babel: { core, key }, sources };
}

/** `modules` are the names that Mocha requires, and the flags that it gives to Node. */
export async function readCompilers(modules: string[], settings: Settings): Promise<Compiling> {
  const tsNode = modules.find((name) => /(^|\W)ts-node(-maintained)?\/(register|esm)/.test(name));
  if (tsNode) return readTsNode(tsNode, modules, settings);
  if (modules.some((name) => name.includes('@babel/register'))) return babelOf(settings);
  const rewritesImports = modules.some((name) => /(babel|swc|swc-node|sucrase|esbuild)\W(core\/)?register/.test(name));
  return rewritesImports ? { compiler: 'babel' } : {};
}
