import type { RunOptions } from '../../../protocol/messages.js';
import type { Layer } from '../layer.js';
import { addRootHooks, createMocha, mochaGlobals } from './interface.js';

export function mochaLayer(options: RunOptions): Layer {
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
