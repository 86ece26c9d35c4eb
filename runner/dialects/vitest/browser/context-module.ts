// The module `vitest/browser`, which Vitest makes up too (node/plugins/pluginContext.ts of @vitest/browser).
import type { Plugin } from 'vite';
import type { Packages } from './packages.js';

/** Its name in every release. */
export const CONTEXT = '@vitest/browser/context';

const CONTEXT_ID = '\0everycheck:vitest-browser';
const UTILS_ID = `${CONTEXT_ID}-utils`;

export function contextPlugin({ context }: Packages, version: number): Plugin {
  const path = JSON.stringify(context.replaceAll('\\', '/'));
  const codes: Record<string, string | undefined> = {
    [CONTEXT_ID]: `import { createUserEvent } from ${path};
export * from ${path};
export const { server } = __vitest_browser_runner__;
export const { commands } = server;
export const userEvent = createUserEvent();`,
    [UTILS_ID]: `import { utils } from ${path};
export const { getElementLocatorSelectors, debug, prettyDOM, getElementError } = utils;`,
  };
  const ids = new Map([[CONTEXT, CONTEXT_ID]]);
  if (version >= 4) ids.set('vitest/browser', CONTEXT_ID).set('@vitest/browser/utils', UTILS_ID);
  return {
    name: 'everycheck:vitest-browser',
    enforce: 'pre',
    resolveId: (name) => ids.get(name),
    load: (id) => codes[id],
  };
}
