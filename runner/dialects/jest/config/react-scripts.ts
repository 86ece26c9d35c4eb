// The configuration that `react-scripts test` hands to Jest.
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { completePath } from '../../../../compiler/project/resolve.js';
import { type Found, locate } from './configuration.js';
import type { Configuration } from './options.js';

function withoutReactScripts(folder: string): Configuration {
  const setUp = completePath(join(folder, 'src', 'setupTests'), false);
  return {
    roots: ['src'],
    testEnvironment: 'jsdom',
    resetMocks: true,
    setupFilesAfterEnv: setUp ? [setUp] : [],
    transform: { '\\.[cm]?[jt]sx?$': ['babel-jest', { presets: ['react-app'], babelrc: false, configFile: false }] },
  };
}

/** `found` is what package.json says, which react-scripts lays over its own options. */
export function asReactScripts(found: Found, program: string): Found {
  if (/^(craco|react-app-rewired)$/.test(program))
    throw new ConfigurationError(`what ${program} does to Jest's configuration cannot be read; give it with --config`);
  const manifest = locate('react-scripts/package.json', found.folder);
  if (!manifest) return { ...found, given: { ...withoutReactScripts(found.folder), ...found.given } };
  const load = createRequire(manifest);
  Object.assign(process.env, { BABEL_ENV: 'test', NODE_ENV: 'test', PUBLIC_URL: '' });
  // This reads the project's .env files.
  load('./config/env');
  const inReactScripts = (path: string): string => resolve(dirname(manifest), path);
  return { ...found, given: load('./scripts/utils/createJestConfig')(inReactScripts, found.folder, false) };
}
