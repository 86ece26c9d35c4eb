import { dirname } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { currentRun } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { MochaOptions } from '../options.js';
import type { Loading } from './loading.js';

const loadRuntime = lazily<typeof import('./loading.js')>(bundlePath('mocha-runtime'));

/** ts-node and @babel/register turn imports into `require`, so a test may stub what a module exports. */
function styleOf(compiler: 'tsc' | 'babel'): LoadingStyle {
  const isModule = (file: string): boolean =>
    /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && packageTypeOf(dirname(file)) === 'module');
  return {
    isLenient: true,
    compiling: (file, compilerOptions) => ({ compilerOptions, asCommonJs: isModule(file) ? undefined : compiler }),
  };
}

export function mochaAdapter({ dialect, globals }: RunOptions): RuntimeAdapter {
  const modules = { mocha: () => loadRuntime().createMocha() };
  const { compiler } = dialect?.name === 'mocha' ? (dialect.options as MochaOptions) : {};
  let loading: Loading | undefined;
  return {
    modules,
    ...(compiler && { style: styleOf(compiler) }),
    beginFile(run) {
      loading = globals || run.assignment.dialect === 'mocha' ? new (loadRuntime().Loading)(run) : undefined;
    },
    takeSetUp(exports) {
      // Any project's set-up files may export root hooks.
      if (exports.mochaHooks ?? (exports.default as { mochaHooks?: unknown } | undefined)?.mochaHooks)
        loading ??= new (loadRuntime().Loading)(currentRun());
      return loading?.takeSetUp(exports);
    },
    takeTestFile: (_, exports) => loading?.takeTestFile(exports),
    endLoading: () => loading?.end(),
  };
}
