// The conditions that decide which of a package's `exports` an import gets.
import type { VitestOptions } from '../options.js';
import type { Configuration } from './defaults.js';

type Conditions = VitestOptions['conditions'];

/** What Vitest has put in the lists by the time that plugins see them. */
export const USUAL_CONDITIONS = ['node', 'development|production'];

function namesIn(...parts: (Configuration | undefined)[]): string[] {
  const mode = process.env.NODE_ENV === 'production' ? 'production' : 'development';
  const all: string[] = parts.flatMap((part) => part?.conditions ?? []);
  const named = all.map((name) => (name === 'development|production' ? mode : name));
  return [...new Set(named)].filter((name) => !/^(module|node|import|default)$/.test(name));
}

/** Since Vitest 3 and its Vite, code for a server has a list of its own, which packages go by too. */
export function conditionsOf({ resolve, ssr, environments }: Configuration, version: number): Conditions {
  const window = namesIn(resolve, environments?.client?.resolve);
  const server = version < 3 ? namesIn(resolve, ssr?.resolve) : namesIn(ssr?.resolve, environments?.ssr?.resolve);
  return { window, server };
}

/** Those for `require` and child processes. The runner's own packages would take "browser" at its word. */
export function conditionFlagsOf({ server }: Conditions): string[] {
  return server.filter((name) => !/^(browser|development)$/.test(name)).map((name) => `--conditions=${name}`);
}
