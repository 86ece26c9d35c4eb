// Whether a project's Babel does anything that our compiler does not.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { CompilerOptions } from '../../../../compiler/project/tsconfig.js';
import type { Settings } from '../../../parent/config/settings.js';
import { evaluateConfiguration } from '../../common/config/evaluate.js';

type Fields = Record<string, unknown>;

const FILE_NAMES = [
  ...['js', 'cjs', 'mjs', 'json', 'ts', 'cts'].map((type) => `babel.config.${type}`),
  ...['', '.js', '.cjs', '.mjs', '.json'].map((type) => `.babelrc${type}`),
];

/** Presets and plugins that only take away types, JSX, or syntax that Node has. */
const USUAL =
  /^(@babel\/(preset-)?(env|react|typescript|flow)|(babel-preset-)?(react-app|jest|current-node-syntax)|next\/babel|(babel-plugin-)?(dynamic-import-node|istanbul|jest-hoist)|@babel\/(plugin-)?(syntax-.*|(transform|proposal)-(?!flow-comments|decorators|export-default|pipeline|do-|function-bind|partial|throw|react-(constant|inline)).*))$/;
const FLOW = /^@babel\/((preset-)?flow|(plugin-)?transform-flow-strip-types)$/;
const JSX = /^@babel\/((preset-)?react|(plugin-)?transform-react-jsx)$/;
const AUTOMATIC_JSX = /react-app$|^next\/babel$/;

/** A preset or plugin. */
interface Item {
  name: string;
  options: Fields;
}

export interface BabelReading {
  /** The presets and plugins that need Babel itself. */
  unusual: string[];
  hasFlow: boolean;
  jsx: CompilerOptions;
  sources: string[];
}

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

function itemsIn(options: Fields | undefined): Item[] {
  if (!options) return [];
  const { presets = [], plugins = [], overrides = [], env = {} } = options as Record<string, never>;
  const items = [...plugins, ...presets].filter(Boolean).map((entry: unknown): Item => {
    const [item, own = {}] = (Array.isArray(entry) ? entry : [entry]) as [unknown, Fields?];
    const given: string = typeof item === 'string' ? item : (Object(item).standsFor ?? 'a plugin of its own');
    return { name: given.replaceAll('\\', '/').replace(/^.*node_modules\/|\/lib\/index\.js$/g, ''), options: own };
  });
  const base = options.extends ? [{ name: String(options.extends), options: {} }] : [];
  // The first have the last word.
  return [...[(env as Fields)[environment()] as Fields, ...overrides].flatMap(itemsIn), ...items, ...base];
}

/** Babel 7 calls `React.createElement` unless it is told otherwise. */
function jsxOf(items: Item[]): CompilerOptions {
  if (items.some(({ name }) => AUTOMATIC_JSX.test(name))) return { jsx: 'react-jsx' };
  const { options } = items.find(({ name }) => JSX.test(name)) ?? {};
  if (!options) return {};
  const { runtime, pragma, pragmaFrag, importSource } = options as Record<string, string | undefined>;
  const classic = {
    jsx: 'react',
    jsxFactory: pragma ?? 'React.createElement',
    jsxFragmentFactory: pragmaFrag ?? 'React.Fragment',
  };
  return runtime === 'automatic' ? { jsx: 'react-jsx', jsxImportSource: importSource ?? 'react' } : classic;
}

/** Reads the configuration in these folders. `inline` are the options of babel-jest. */
export async function readBabel(folders: string[], inline: Fields, settings: Settings): Promise<BabelReading> {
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
  const items = all.flatMap(itemsIn);
  const names = items.map(({ name }) => name);
  return {
    unusual: names.filter((name) => !USUAL.test(name)),
    hasFlow: names.some((name) => FLOW.test(name)),
    jsx: jsxOf(items),
    sources,
  };
}
