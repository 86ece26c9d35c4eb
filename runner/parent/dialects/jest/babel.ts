// Whether a project's Babel does anything that our compiler does not.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { Settings } from '../../settings/settings.js';
import { evaluateConfiguration } from '../common/evaluate.js';

type Fields = Record<string, unknown>;

const FILE_NAMES = [
  ...['js', 'cjs', 'mjs', 'json', 'ts', 'cts'].map((type) => `babel.config.${type}`),
  ...['', '.js', '.cjs', '.mjs', '.json'].map((type) => `.babelrc${type}`),
];

/** Presets and plugins that only take away types, JSX, or syntax that Node has. */
const USUAL =
  /^(@babel\/(preset-)?(env|react|typescript)|(babel-preset-)?(react-app|jest|current-node-syntax)|next\/babel|(babel-plugin-)?(dynamic-import-node|istanbul|jest-hoist)|@babel\/(plugin-)?(syntax-(?!flow).*|(transform|proposal)-(?!flow|decorators|export-default|pipeline|do-|function-bind|partial|throw|react-(constant|inline)).*))$/;
/** With these options JSX means something else than React's. */
const UNUSUAL_OPTIONS = ['pragma', 'jsxPragma', 'importSource'];

const cache = Object.assign(() => undefined, { forever() {}, never() {}, using() {}, invalidate() {} });
const environment = (): string => process.env.BABEL_ENV ?? process.env.NODE_ENV ?? 'test';

/** What a configuration that is a function is given. */
const API = {
  version: '7.99.0',
  cache,
  assertVersion() {},
  caller: (ask: (caller: object) => unknown) => ask({ name: 'babel-jest' }),
  env(wanted?: string | string[] | ((name: string) => unknown)): unknown {
    if (typeof wanted === 'function') return wanted(environment());
    return wanted === undefined ? environment() : [wanted].flat().includes(environment());
  },
};

function unusualIn(options: Fields | undefined): string[] {
  if (!options) return [];
  const { presets = [], plugins = [], overrides = [], env = {} } = options as Record<string, never>;
  const items = [...presets, ...plugins].filter(Boolean).map((item): unknown[] => [item].flat());
  const names = items.flatMap(([item, settings]) => {
    const given = typeof item === 'string' ? item : (Object(item).standsFor ?? 'a plugin of its own');
    const name: string = given.replace(/^.*node_modules[\\/]|[\\/]lib[\\/]index\.js$/g, '');
    return USUAL.test(name) && !UNUSUAL_OPTIONS.some((key) => key in Object(settings)) ? [] : name;
  });
  const nested = [...overrides, (env as Fields)[environment()] as Fields].flatMap(unusualIn);
  return [...names, ...nested, ...(options.extends ? [String(options.extends)] : [])];
}

/** The presets and plugins that need Babel itself. `inline` are the options of babel-jest. */
export async function readBabel(
  folders: string[],
  inline: Fields,
  settings: Settings,
): Promise<{ unusual: string[]; sources: string[] }> {
  const { configFile } = inline;
  const named = typeof configFile === 'string' ? [configFile] : FILE_NAMES;
  const paths = folders.flatMap((folder) => named.map((name) => resolve(folder, name)));
  const sources = configFile === false ? [] : [...new Set(paths)].filter(existsSync);
  const all = [inline, nearestPackage(settings.root)?.contents.babel as Fields | undefined];
  // Presets are not loaded, so a usual one need not be installed.
  const standIn = (specifier: string): object | undefined =>
    USUAL.test(specifier) ? { standsFor: specifier } : undefined;
  for (const file of sources)
    all.push((await evaluateConfiguration(file, settings, { callWith: [API], standIn })).value as Fields);
  return { unusual: all.flatMap(unusualIn), sources };
}
