// The modules that the worker supplies itself, so that every test file talks to this runner.

import { MIGRATION_PAGE } from '../../compiler/installation.js';
import * as explain from '../../src/explain.js';
import * as core from '../../src/index.js';
import { createApi } from './api/create-api.js';
import { createMocha } from './dialects/mocha/interface.js';
import { createNodeTest } from './dialects/node-test/interface.js';
import { currentRun } from './engine/current.js';

const asModule = (exports: object): object =>
  Object.freeze(Object.defineProperty({ ...exports }, '__esModule', { value: true }));

const FACTORIES = new Map<string, () => object>([
  ['everycheck', () => asModule({ ...core, DEBUG: !currentRun().options.release })],
  ['everycheck/test', () => asModule(createApi(currentRun().options.level ?? 1))],
  ['everycheck/internal/explain', () => asModule(explain)],
  ['node:test', createNodeTest],
  ['mocha', createMocha],
]);

const made = new Map<string, object>();

export function isServed(specifier: string): boolean {
  return FACTORIES.has(specifier);
}

export function servedModule(specifier: string): object {
  const exports = made.get(specifier) ?? (FACTORIES.get(specifier) as () => object)();
  made.set(specifier, exports);
  return exports;
}

/** Refuses the API of a runner whose tests would be registered and never run. */
export function refuseOtherRunner(specifier: string): void {
  if (!/^(vitest|@jest\/globals|bun:test)$/.test(specifier)) return;
  const advice = `Import test and check from 'everycheck/test' instead: see ${MIGRATION_PAGE}`;
  throw new Error(`This file imports ${specifier}, whose tests everycheck cannot run.\n${advice}`);
}
