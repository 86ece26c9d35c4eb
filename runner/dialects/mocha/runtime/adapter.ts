import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { currentRun } from '../../../engine/index.js';
import { environmentNamedIn } from '../../../protocol/environment-comment.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import type { MochaOptions } from '../options.js';
import type { Loading } from './loading.js';

const loadRuntime = lazily<typeof import('./loading.js')>(bundlePath('mocha-runtime'));

export function mochaAdapter({ dialect, globals, cacheFolder }: RunOptions): RuntimeAdapter {
  const modules = { mocha: () => loadRuntime().createMocha() };
  const hooks = dialect?.name === 'mocha' ? new (loadRuntime().CompilerHooks)() : undefined;
  const styles = hooks && loadRuntime().stylesOf(dialect?.options as MochaOptions, cacheFolder, hooks);
  let loading: Loading | undefined;
  return {
    modules,
    ...(styles && {
      style: styles.mocha,
      styleFor: (run) => (run.assignment.dialect === 'none' ? styles.own : styles.mocha),
    }),
    // The usual way to read the comment has the loader take the file, and no compiler's hook is there yet.
    environmentOf: ({ assignment, options }, asked) =>
      hooks && options.imports?.length
        ? (environmentNamedIn(readText(assignment.file)) ?? options.environment ?? 'node')
        : asked(),
    beginFile(run) {
      // The switches between mutants would be type errors to ts-node.
      if (run.options.imports?.length && !run.assignment.mutation) hooks?.prepare();
      loading = globals || run.assignment.dialect === 'mocha' ? new (loadRuntime().Loading)(run) : undefined;
    },
    takeSetUp(exports) {
      if (!currentRun().assignment.mutation) hooks?.take();
      // Any project's set-up files may export root hooks.
      if (exports.mochaHooks ?? (exports.default as { mochaHooks?: unknown } | undefined)?.mochaHooks)
        loading ??= new (loadRuntime().Loading)(currentRun());
      return loading?.takeSetUp(exports);
    },
    takeTestFile: (_, exports) => loading?.takeTestFile(exports),
    endLoading: () => loading?.end(),
  };
}
