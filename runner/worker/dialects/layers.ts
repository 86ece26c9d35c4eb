import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { RunOptions } from '../../protocol/messages.js';
import type { Layer } from './layer.js';
import { mochaLayer } from './mocha/layer.js';
import { createNodeTest } from './node-test/interface.js';

const loadVitest = lazily<typeof import('./vitest/layer.js')>(bundlePath('vitest-layer'));
const loadJest = lazily<typeof import('./jest/layer.js')>(bundlePath('jest-layer'));

/** The dialects that are loaded only for a project of theirs, by name. */
const LAZY_LAYERS: Record<string, (options: RunOptions) => Layer> = {
  vitest: (options) => loadVitest().vitestLayer(options),
  jest: (options) => loadJest().jestLayer(options),
};

/** The layers of a run. Any project may have files for `node:test` or Mocha. */
export function layersFor(options: RunOptions): Layer[] {
  const own = LAZY_LAYERS[options.dialect?.name ?? '']?.(options);
  return [{ modules: { 'node:test': createNodeTest } }, mochaLayer(options), ...(own ? [own] : [])];
}
