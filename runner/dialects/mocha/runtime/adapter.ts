import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { currentRun } from '../../../engine/index.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { MochaOptions } from '../options.js';
import type { Loading } from './loading.js';

const loadRuntime = lazily<typeof import('./loading.js')>(bundlePath('mocha-runtime'));

export function mochaAdapter({ dialect, globals, cacheFolder }: RunOptions): RuntimeAdapter {
  const modules = { mocha: () => loadRuntime().createMocha() };
  const own = dialect?.name === 'mocha' ? (dialect.options as MochaOptions) : {};
  let loading: Loading | undefined;
  return {
    modules,
    ...(own.compiler && { style: loadRuntime().styleOf(own, cacheFolder) }),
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
