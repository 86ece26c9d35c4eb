// The modules that the worker supplies itself, so that every test file talks to this runner.

import { MIGRATION_PAGE } from '../../../compiler/installation.js';
import * as explain from '../../../src/explain.js';
import * as core from '../../../src/index.js';
import type { RuntimeAdapter } from '../../dialects/common/runtime/adapter.js';
import { createApi } from '../../engine/api/create-api.js';
import type { RunOptions } from '../../protocol/messages.js';
import type { Served } from './modules/resolver.js';

const asModule = (exports: object): object =>
  Object.freeze(Object.defineProperty({ ...exports }, '__esModule', { value: true }));

/** The API of these runners would register tests that never run. */
const OTHER_RUNNERS = new Map([
  ['vitest', 'Run with --dialect vitest, or from the folder of its own package'],
  ['@jest/globals', 'Run with --dialect jest, or from the folder of its own package'],
  ['bun:test', "Import test and check from 'everycheck/test' instead"],
]);

export function createServed({ release, level = 1 }: RunOptions, adapters: RuntimeAdapter[]): Served {
  const made = new Map<string, object>();
  const factories = new Map<string, () => object>([
    ['everycheck', () => asModule({ ...core, DEBUG: !release })],
    ['everycheck/test', () => asModule(createApi(level))],
    ['everycheck/internal/explain', () => asModule(explain)],
    ['everycheck-core', () => get('everycheck')],
    ['everycheck-core/internal/explain', () => get('everycheck/internal/explain')],
    ...adapters.flatMap(({ modules = {} }) => Object.entries(modules)),
  ]);

  function get(specifier: string): object {
    const exports = made.get(specifier) ?? (factories.get(specifier) as () => object)();
    made.set(specifier, exports);
    return exports;
  }

  function has(specifier: string, isForPackage: boolean): boolean {
    // A package that asks for Mocha wants its classes.
    if (isForPackage) return specifier !== 'mocha' && factories.has(specifier);
    const advice = OTHER_RUNNERS.get(specifier);
    if (!advice || factories.has(specifier)) return factories.has(specifier);
    throw new Error(`This file imports ${specifier}, which this run does not offer.\n${advice}: see ${MIGRATION_PAGE}`);
  }

  return { has, get };
}
