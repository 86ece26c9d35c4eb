// The modules that the worker supplies itself, so that every test file talks to this runner.

import { MIGRATION_PAGE } from '../../compiler/installation.js';
import * as explain from '../../src/explain.js';
import * as core from '../../src/index.js';
import type { RunOptions } from '../protocol/messages.js';
import { createApi } from './api/create-api.js';
import { createMocha } from './dialects/mocha/interface.js';
import { createNodeTest } from './dialects/node-test/interface.js';
import type { Served } from './modules/resolver.js';

const asModule = (exports: object): object =>
  Object.freeze(Object.defineProperty({ ...exports }, '__esModule', { value: true }));

/** The API of these runners would register tests that never run. */
const OTHER_RUNNERS = /^(vitest|@jest\/globals|bun:test)$/;

export function createServed({ release, level = 1 }: RunOptions): Served {
  const made = new Map<string, object>();
  const factories = new Map<string, () => object>([
    ['everycheck', () => asModule({ ...core, DEBUG: !release })],
    ['everycheck/test', () => asModule(createApi(level))],
    ['everycheck/internal/explain', () => asModule(explain)],
    ['everycheck-core', () => get('everycheck')],
    ['everycheck-core/internal/explain', () => get('everycheck/internal/explain')],
    ['node:test', createNodeTest],
    ['mocha', createMocha],
  ]);

  function get(specifier: string): object {
    const exports = made.get(specifier) ?? (factories.get(specifier) as () => object)();
    made.set(specifier, exports);
    return exports;
  }

  function has(specifier: string, isForPackage: boolean): boolean {
    // A package that asks for Mocha wants its classes.
    if (isForPackage) return specifier !== 'mocha' && factories.has(specifier);
    if (!OTHER_RUNNERS.test(specifier)) return factories.has(specifier);
    const advice = `Import test and check from 'everycheck/test' instead: see ${MIGRATION_PAGE}`;
    throw new Error(`This file imports ${specifier}, whose tests everycheck cannot run.\n${advice}`);
  }

  return { has, get };
}
