import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import { addRootHooks, createMocha, mochaGlobals } from './interface.js';

export function mochaLayer(options: RunOptions): RuntimeAdapter {
  const globals = options.globals ? mochaGlobals(options) : undefined;
  return {
    modules: { mocha: createMocha },
    beginFile: () => globals && Object.assign(globalThis, globals),
    takeSetUp(exports) {
      const hooks = exports.mochaHooks ?? (exports.default as { mochaHooks?: unknown } | undefined)?.mochaHooks;
      return hooks && addRootHooks(hooks);
    },
  };
}
