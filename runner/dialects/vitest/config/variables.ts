// The variables that Vitest and Vite give the tests.
import { resolve } from 'node:path';
import { type Configuration, loadEnv } from './defaults.js';
import type { ResolvedProject } from './resolve-project.js';

const ENV_PATH = /^(?:import\.meta|process)\.env\.(\w+)$/;

/** The variables that Vitest sets before it reads a configuration. */
export function runnerVariables(): Record<string, string> {
  return { VITEST: 'true', TEST: 'true', VITEST_MODE: 'RUN', NODE_ENV: process.env.NODE_ENV ?? 'test' };
}

/** The code that each key of `define` stands for. Those for what a browser lacks do not hold in tests. */
export function definesOf({ define = {} }: Configuration): [path: string, code: string][] {
  return Object.entries(define)
    .filter(([path]) => !/^(global|process|process\.env)$/.test(path))
    .map(([path, value]) => [path, typeof value === 'string' ? value : `${JSON.stringify(value)}`]);
}

function parsed(code: string): unknown {
  try {
    return JSON.parse(code);
  } catch {
    return code.replace(/^'(.*)'$/s, '$1');
  }
}

export function envFolderOf({ root, value: { envDir = '.' } }: ResolvedProject): string | undefined {
  return envDir === false ? undefined : resolve(root, envDir);
}

export function variablesOf(project: ResolvedProject): Record<string, string> {
  const { mode, test, value, origin } = project;
  const isProduction = process.env.NODE_ENV === 'production';
  const defined = definesOf(value).flatMap(([path, code]) => {
    const name = ENV_PATH.exec(path)?.[1];
    if (name) return [[name, parsed(code)]];
    return path === 'import.meta.env' ? Object.entries(Object(parsed(code))) : [];
  });
  const folder = envFolderOf(project);
  const variables = {
    ...(folder && loadEnv(mode, folder, value.envPrefix)),
    MODE: mode,
    // Since Vitest 4, node/plugins/index.ts overrides `base`.
    BASE_URL: origin.release.version < 4 && value.base?.startsWith('/') ? value.base.replace(/\/?$/, '/') : '/',
    DEV: isProduction ? '' : '1',
    PROD: isProduction ? '1' : '',
    ...Object.fromEntries(defined),
    ...test.env,
  };
  const set = Object.entries(variables).filter(([, text]) => text !== undefined);
  return Object.fromEntries(set.map(([name, text]) => [name, String(text)]));
}
