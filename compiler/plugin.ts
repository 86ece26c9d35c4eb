import { isAbsolute, resolve } from 'node:path';
import { inspect } from 'node:util';
import picomatch from 'picomatch';
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin';
import { formatPlace } from '../src/failure/place.js';
import { isInNodeModules, isScript, isTypeScript, relativePath } from './project/paths.js';
import { isFile, readText } from './project/read-text.js';
import { completePath, resolveInProject } from './project/resolve.js';
import { type InstrumentOptions, importRuntime, instrument, verbCalls } from './transform/instrument.js';
import type { Library } from './transform/runtime.js';
import { parseUnit, type Unit } from './transform/unit.js';

type Pattern = string | RegExp | readonly (string | RegExp)[];

/**
 * What each bundler's plugin takes.
 * @example const options: PluginOptions = { release: true, include: 'src/**' };
 */
export interface PluginOptions {
  /** Strip `assert` and `DEBUG`. The default is production mode in Vite and webpack, and false elsewhere. */
  release?: boolean | undefined;
  /** Globs or patterns of the files to transform. The default is every script outside node_modules. */
  include?: Pattern | undefined;
  exclude?: Pattern | undefined;
  /** The project's own modules that re-export `assert`: as they are imported, or as paths from the root. */
  modules?: readonly string[] | undefined;
}

const EMBEDDED = /\.(vue|svelte|astro|mdx)(\?|$)|\.html\?html-proxy.*\.js$/;

function matches(pattern: Pattern, file: string, root: string): boolean {
  const names = [file.replaceAll('\\', '/'), relativePath(root, file)];
  return [pattern].flat().some((item) => {
    const isMatch =
      typeof item === 'string' ? picomatch(item, { dot: true }) : (name: string) => name.search(item) >= 0;
    return names.some((name) => isMatch(name));
  });
}

function requireValid(options: PluginOptions): void {
  const unknown = Object.keys(options).find((key) => !/^(release|include|exclude|modules)$/.test(key));
  if (unknown)
    throw new TypeError(`everycheck: unknown option ${unknown}; there are release, include, exclude and modules`);
  // The text "false" from an environment variable would otherwise strip.
  if (options.release !== undefined && typeof options.release !== 'boolean') {
    throw new TypeError(`everycheck: release must be true or false, not ${JSON.stringify(options.release)}`);
  }
}

/** Where another compiler has had a file first, gives its calls the places that they have in the file as written. */
function restorePlaces(unit: Unit, file: string, options: InstrumentOptions): void {
  const text = isTypeScript(file) && isFile(file) ? readText(file) : unit.text;
  if (text === unit.text) return;
  const written = parseUnit(text, unit.placeOf(unit.program).file);
  const [calls, originals] = [verbCalls(unit, options), verbCalls(written, options)];
  if (calls.length !== originals.length) return;
  const origins = new Map(calls.map(({ start }, index) => [start, originals[index]]));
  const { placeOf } = unit;
  unit.placeOf = (node) => {
    const origin = origins.get(node.start);
    return origin ? written.placeOf(origin) : placeOf(node);
  };
}

/** What a plugin takes: scripts as they were written, scripts once compiled, or what Vite has made of other files. */
type Stage = 'written' | 'compiled' | 'embedded';

function describePlugin(options: PluginOptions, stage: Stage): UnpluginOptions {
  const isEmbedded = stage === 'embedded';
  requireValid(options);
  const { include, exclude } = options;
  const modules = [options.modules ?? []].flat();
  let release = options.release ?? false;
  let root = process.cwd();
  const adopt = (folder: string | undefined, isProduction: boolean): void => {
    root = folder ?? root;
    release = options.release ?? isProduction;
  };
  const isListed = (file: string | undefined): boolean =>
    !!file && modules.some((path) => completePath(resolve(root, path), true) === file);
  const fileOf = (id: string): string => id.replace(/\?[^/]*$/, '');

  return {
    name: isEmbedded ? 'everycheck:embedded' : 'everycheck',
    // Ahead of other compilers, so that places and source text are the author's.
    enforce: stage === 'written' ? 'pre' : 'post',
    transformInclude(id) {
      const file = fileOf(id);
      // Places in compiled components are not the author's, so these are only stripped.
      const isTaken = isEmbedded ? release && EMBEDDED.test(id) && !/[?&]type=style|\.css$/.test(id) : isScript(file);
      if (!isTaken || id.startsWith('\0') || /[?&](raw|url)\b/.test(id)) return false;
      if (exclude && matches(exclude, file, root)) return false;
      return include ? matches(include, file, root) : !isInNodeModules(relativePath(root, file));
    },
    transform(input, id) {
      if (modules.length === 0 && !input.includes('everycheck')) return undefined;
      const file = fileOf(id);
      const unit = parseUnit(input.replace(/^\ufeff/, ''), isAbsolute(file) ? relativePath(root, file) : file);
      const reexports = (specifier: string): Library | undefined => {
        const target = modules.length > 0 ? resolveInProject(specifier, file) : undefined;
        if (!modules.includes(specifier) && !isListed(target)) return undefined;
        return target && /['"]everycheck-core['"]/.test(readText(target)) ? 'everycheck-core' : 'everycheck';
      };
      const manner = { strip: release, explain: !release, reexports };
      restorePlaces(unit, file, manner);
      const { warnings, runtime } = instrument(unit, manner);
      for (const warning of warnings) {
        if (warning.kind !== 'kept' || !isListed(file)) this.warn(`${formatPlace(warning)}: ${warning.message}`);
      }
      importRuntime(unit, runtime);
      if (!unit.edits.hasChanged()) return undefined;
      return {
        code: unit.edits.toString(),
        map: unit.edits.generateMap({ source: file, hires: 'boundary', includeContent: true }),
      };
    },
    vite: { configResolved: (config) => adopt(config.root, config.mode === 'production') },
    webpack: (compiler) => adopt(compiler.options.context, (compiler.options.mode ?? 'production') === 'production'),
    esbuild: { config: (settings) => adopt(settings.absWorkingDir, false) },
  };
}

const plugin: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin((options = {}) =>
  describePlugin(options, 'written'),
);
const compiledPlugin: typeof plugin = createUnplugin((options = {}) => describePlugin(options, 'compiled'));
const embeddedPlugin: typeof plugin = createUnplugin((options = {}) => describePlugin(options, 'embedded'));

/**
 * The Vite plugin: explains failures in development, and strips `assert` in production mode.
 * @example export default { plugins: [vite()] };
 */
export function vite(options?: PluginOptions): ReturnType<typeof plugin.vite>[] {
  const both = () => [plugin.vite(options), embeddedPlugin.vite(options)];
  // Workers are bundled apart, with plugins of their own.
  return [...both(), { name: 'everycheck:workers', config: () => ({ worker: { plugins: both } }) }];
}
/**
 * The Rollup plugin: explains failures, or with `release` strips `assert`.
 * @example export default { input: 'src/main.js', plugins: [rollup({ release: true })] };
 */
export const rollup: typeof plugin.rollup = plugin.rollup;
/**
 * The Rolldown plugin: explains failures, or with `release` strips `assert`.
 * @example export default { input: 'src/main.ts', plugins: [rolldown({ release: true })] };
 */
export const rolldown: typeof plugin.rolldown = plugin.rolldown;
/**
 * The esbuild plugin: explains failures, or with `release` strips `assert`.
 * @example await build({ entryPoints: ['src/main.ts'], bundle: true, plugins: [esbuild({ release: true })] });
 */
export const esbuild: typeof plugin.esbuild = plugin.esbuild;
/**
 * The webpack plugin: explains failures in development, and strips `assert` in production mode.
 * @example export default { mode: 'production', plugins: [webpack()] };
 */
export const webpack: typeof plugin.webpack = (options) => ({
  apply(compiler) {
    // The edits undo narrowing, so a loader that checks types must see the file before they are made.
    const checksTypes = /\b(ts|awesome-typescript)-loader\b/.test(inspect(compiler.options.module.rules, { depth: 8 }));
    (checksTypes ? compiledPlugin : plugin).webpack(options).apply(compiler);
  },
});
