import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { RuntimeAdapter } from '../../dialects/common/runtime/adapter.js';
import { mochaAdapter } from '../../dialects/mocha/runtime/adapter.js';
import { nodeTestAdapter } from '../../dialects/node-test/runtime/adapter.js';
import type { RunOptions } from '../../protocol/messages.js';

const loadVitest = lazily<typeof import('../../dialects/vitest/runtime/adapter.js')>(bundlePath('vitest-adapter'));
const loadJest = lazily<typeof import('../../dialects/jest/runtime/adapter.js')>(bundlePath('jest-adapter'));

/** The dialects that are loaded only for a project of theirs, by name. */
const LAZY_ADAPTERS: Record<string, (options: RunOptions) => RuntimeAdapter> = {
  vitest: (options) => loadVitest().vitestAdapter(options),
  jest: (options) => loadJest().jestAdapter(options),
};

/** The adapters of a run. Any project may have files for `node:test` or Mocha. */
export function adaptersFor(options: RunOptions): RuntimeAdapter[] {
  const own = LAZY_ADAPTERS[options.dialect?.name ?? '']?.(options);
  return [nodeTestAdapter(options), mochaAdapter(options), ...(own ? [own] : [])];
}
