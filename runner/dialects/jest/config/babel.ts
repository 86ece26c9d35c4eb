// Compares a project's Babel with our compiler, by its configuration alone. Presets and plugins are not loaded.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { CompilerOptions } from '../../../../compiler/project/tsconfig.js';
import type { OptionalSyntax } from '../../../../compiler/transform/babel-syntax.js';
import type { Settings } from '../../../parent/config/settings.js';
import { evaluateConfiguration } from '../../common/config/evaluate.js';
import type { Fields } from '../options.js';
import type { Comparison } from './comparison.js';
import { locate } from './configuration.js';
import type { Completed } from './options.js';

const ROOT_NAMES = ['js', 'cjs', 'mjs', 'json', 'ts', 'cts', 'mts'].map((type) => `babel.config.${type}`);
const RELATIVE_NAMES = ['', '.js', '.cjs', '.mjs', '.json', '.cts'].map((type) => `.babelrc${type}`);

/** The presets and plugins whose work our compiler does alike, each with the options that it follows. */
const EQUAL: [name: RegExp, options: string[]][] = [
  [/^@babel\/(preset-)?env$/, ['targets', 'modules', 'bugfixes', 'debug', 'shippedProposals']],
  [/^@babel\/(preset-)?typescript$/, ['allowDeclareFields', 'allowNamespaces', 'onlyRemoveTypeImports']],
  [/^@babel\/(preset-)?react$/, ['runtime', 'pragma', 'pragmaFrag', 'importSource']],
  [/^@babel\/(plugin-)?(syntax-.*|transform-modules-commonjs)$|^(babel-preset-)?(jest|current-node-syntax)$/, []],
];
/** Those that only take away types, JSX, or syntax that Node has. */
const CLOSE =
  /^(@babel\/(preset-)?flow|(babel-preset-)?react-app|next\/babel|(babel-plugin-)?(dynamic-import-node|istanbul|jest-hoist)|@babel\/(plugin-)?(transform|proposal)-(?!flow-comments|decorators|export-default|pipeline|do-|function-bind|partial|throw|react-(constant|inline)).*)$/;
/** The keys of a configuration that are read here, or that only shape the text of the output. */
const PLAIN_KEYS =
  /^(presets|plugins|env|targets|babelrc|configFile|sourceMaps?|retainLines|comments|compact|minified|\$schema)$/;
/** Those that say which files a configuration is for. */
const SCOPE_KEYS = /^(overrides|test|include|exclude|ignore|only|babelrcRoots|sourceType)$/;

const ENV = /^@babel\/(preset-)?env$/;
const FLOW = /^@babel\/((preset-)?flow|(plugin-)?transform-flow-strip-types)$/;
const JSX = /^@babel\/((preset-)?react|(plugin-)?transform-react-jsx)$/;
const TYPESCRIPT = /^@babel\/(preset-|(plugin-)?transform-)?typescript$/;

/** A preset or plugin. */
interface Item {
  name: string;
  options: Fields;
}

const isKnown = (name: string): boolean => CLOSE.test(name) || EQUAL.some(([pattern]) => pattern.test(name));
const makesCommonJs = ({ name }: Item): boolean => ENV.test(name) || name.endsWith('modules-commonjs');
const environment = (): string => process.env.BABEL_ENV ?? process.env.NODE_ENV ?? 'test';

/** What a configuration that is a function is given. */
const API = {
  version: '7.99.0',
  cache: Object.assign(() => undefined, {
    forever() {},
    never() {},
    using: (read: () => unknown) => read(),
    invalidate() {},
  }),
  assertVersion() {},
  caller: (ask: (caller: object) => unknown) => ask({ name: 'babel-jest' }),
  env(wanted?: string | string[] | ((name: string) => unknown)): unknown {
    if (typeof wanted === 'function') return wanted(environment());
    return wanted === undefined ? environment() : [wanted].flat().includes(environment());
  },
};

/** A configuration and the parts of it that apply. The first have the last word. */
function partsOf(options: Fields | undefined): Fields[] {
  if (!options) return [];
  const { env = {}, overrides = [] } = options as { env?: Record<string, Fields>; overrides?: Fields[] };
  return [...[env[environment()], ...overrides].flatMap(partsOf), options];
}

function itemsIn({ plugins = [], presets = [] }: Fields): Item[] {
  return [plugins, presets].flat().flatMap((entry: unknown) => {
    const [item, options = {}] = (Array.isArray(entry) ? entry : [entry]) as [unknown, Fields?];
    const given: string = typeof item === 'string' ? item : (Object(item).standsFor ?? 'a plugin of its own');
    const name = given.replaceAll('\\', '/').replace(/^.*node_modules\/|\/lib\/index\.js$/g, '');
    return item && options ? { name, options } : [];
  });
}

/** Babel 7 calls `React.createElement` unless it is told otherwise. */
function jsxOf(items: Item[]): CompilerOptions {
  if (items.some(({ name }) => /react-app$|^next\/babel$/.test(name))) return { jsx: 'react-jsx' };
  const { options } = items.find(({ name }) => JSX.test(name)) ?? {};
  if (!options) return {};
  const { runtime, pragma, pragmaFrag, importSource } = options as Record<string, string | undefined>;
  if (runtime === 'automatic') return { jsx: 'react-jsx', jsxImportSource: importSource ?? 'react' };
  return {
    jsx: 'react',
    jsxFactory: pragma ?? 'React.createElement',
    jsxFragmentFactory: pragmaFrag ?? 'React.Fragment',
  };
}

/** The first setting that our compiler cannot follow. */
function differenceIn(parts: Fields[], items: Item[]): string | undefined {
  const key = parts.flatMap(Object.keys).find((name) => !PLAIN_KEYS.test(name) && !SCOPE_KEYS.test(name));
  const unknown = items.find(({ name }) => !isKnown(name));
  const loose = items.find(
    ({ options }) => options.loose || options.noInterop || options.importInterop || options.lazy,
  );
  if (unknown) return `Babel's ${unknown.name}`;
  if (loose)
    return `Babel's ${loose.name} with "${Object.keys(loose.options).find((name) => /^lo|nterop|lazy/.test(name))}"`;
  return key && `Babel's option "${key}"`;
}

/** Whether the output means just what ours does: CommonJS for this Node, by known presets, for every file alike. */
function isEqual(parts: Fields[], items: Item[]): boolean {
  const isForThisNode = (targets: unknown): boolean => /^{"node":("current"|true)}$/.test(JSON.stringify(targets));
  const follows = ({ name, options }: Item): boolean =>
    EQUAL.some(([pattern, keys]) => pattern.test(name) && Object.keys(options).every((key) => keys.includes(key))) &&
    (!ENV.test(name) ||
      (isForThisNode(options.targets ?? parts.find(({ targets }) => targets)?.targets) && options.modules !== false));
  return (
    items.every(follows) && items.some(makesCommonJs) && parts.flatMap(Object.keys).every((key) => PLAIN_KEYS.test(key))
  );
}

/** The syntax that none of these reads. Nothing is known where one of them brings presets of its own, or reads Flow. */
function syntaxLacking(items: Item[]): OptionalSyntax[] | undefined {
  const find = (pattern: RegExp): Item | undefined => items.find(({ name }) => pattern.test(name));
  if (!items.every(({ name }) => EQUAL.some(([pattern]) => pattern.test(name)))) return undefined;
  const types = find(TYPESCRIPT);
  const modules = items.some((item) => makesCommonJs(item) && item.options.modules !== false);
  const has = {
    modules,
    types,
    jsx: find(JSX),
    decorators: false,
    'declared fields': types?.options.allowDeclareFields,
  };
  return (Object.keys(has) as OptionalSyntax[]).filter((syntax) => !has[syntax]);
}

/** `inline` are the options of babel-jest, and `files` those below `roots`. */
export async function compareBabel(
  inline: Fields,
  { rootDir }: Completed,
  files: string[],
  settings: Settings,
): Promise<Comparison> {
  const folders = [...new Set([rootDir, settings.root])];
  const inFolders = (names: string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => resolve(folder, name))).filter(existsSync);
  const { configFile, babelrc } = inline;
  const rootFiles = configFile === false ? [] : inFolders(typeof configFile === 'string' ? [configFile] : ROOT_NAMES);
  const isInPackage = (file: string): boolean => nearestPackage(dirname(file))?.file === nearestPackage(rootDir)?.file;
  const deeper = files.filter((file) => RELATIVE_NAMES.includes(basename(file)) && !folders.includes(dirname(file)));
  const relativeFiles = babelrc === false ? [] : [...inFolders(RELATIVE_NAMES), ...deeper.filter(isInPackage)];
  const manifests = folders.map((folder) => nearestPackage(folder)?.contents.babel as Fields | undefined);
  const written = [inline, babelrc === false ? undefined : manifests.find(Boolean)];
  const sources: string[] = [];
  const substitute = (specifier: string): object | undefined =>
    isKnown(specifier) ? { standsFor: specifier } : undefined;
  const builtIn = { asCommonJs: 'babel', compilerOptions: {}, checksMockFactories: true } as const;
  for (const file of new Set([...relativeFiles, ...rootFiles])) {
    try {
      const evaluated = await evaluateConfiguration(file, settings, { callWith: [API], substitute });
      written.push(evaluated.value as Fields);
      sources.push(...evaluated.sources);
    } catch (error) {
      // It may need more of Babel than it is given here.
      if (!(error instanceof ConfigurationError) || !locate('@babel/core', rootDir)) throw error;
      return { builtIn, different: file, sources: [...sources, file] };
    }
  }
  const parts = written.flatMap(partsOf);
  const items = parts.flatMap(itemsIn);
  const different = differenceIn(parts, items);
  if (items.length === 0 && !different) {
    // A project that has removed Jest and Babel has no verdict of theirs, and gets our compiler as it is.
    const keepsSyntax = sources.length > 0 || !!locate('jest/package.json', rootDir);
    return { builtIn: { ...builtIn, keepsSyntax, readsTsconfig: true }, sources };
  }
  const types = items.find(({ name }) => TYPESCRIPT.test(name))?.options ?? {};
  const compilerOptions: CompilerOptions = {
    useDefineForClassFields: true,
    dropsUninitializedFields: !types.allowDeclareFields,
    verbatimModuleSyntax: !!types.onlyRemoveTypeImports,
    ...jsxOf(items),
  };
  const isSame = isEqual(parts, items) && !relativeFiles.some((file) => deeper.includes(file));
  const hasFlow = items.some(({ name }) => FLOW.test(name));
  // Babel takes every file for an ES module unless it is told otherwise, and so its CommonJS is strict.
  const isStrict = items.some(makesCommonJs) && !parts.some(({ sourceType = 'module' }) => sourceType !== 'module');
  return {
    builtIn: { ...builtIn, compilerOptions, hasFlow, isStrict, babelLacks: syntaxLacking(items) },
    close: isSame ? undefined : 'Babel',
    different,
    sources,
  };
}
