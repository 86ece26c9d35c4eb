// What a configuration gets when it imports Jest or ts-jest. They are slow to load, and need not be installed.
import { withRootDir } from '../find-module.js';
import type { Fields } from '../options.js';
import { type Configuration, defaultsOf } from './options.js';

/** The preset of ts-jest with a name such as `js-with-ts-esm` or `createJsWithTsEsmPreset`. */
export function tsJestPreset(name: string, options: Fields = {}): Configuration {
  const isEsm = /esm/i.test(name);
  const transformer: [string, Fields] = ['ts-jest', { ...options, ...(isEsm && { useESM: true }) }];
  return {
    ...(isEsm && { extensionsToTreatAsEsm: ['.ts', '.tsx', '.mts'] }),
    transform: {
      ...(/babel/i.test(name) && { '^.+\\.m?jsx?$': 'babel-jest' }),
      [/with-?ts/i.test(name) ? '^.+\\.m?[tj]sx?$' : '^.+\\.m?tsx?$']: transformer,
    },
  };
}

function pathsToModuleNameMapper(paths: Record<string, string[]>, { prefix = '', useESM = false } = {}): Fields {
  const start = prefix === '' || prefix.endsWith('/') ? prefix : `${prefix}/`;
  const entries = Object.entries(paths).flatMap(([alias, targets]) => {
    const pattern = alias.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace('*', '(.*)');
    const mapped = targets.map((target) => start + target.replace('*', '$$1'));
    const endings = useESM && alias.includes('*') ? ['\\.js', ''] : [''];
    return endings.map((ending) => [`^${pattern}${ending}$`, mapped]);
  });
  return Object.fromEntries(useESM ? [...entries, ['^(\\.{1,2}/.*)\\.js$', '$1']] : entries);
}

function tsJest(): Fields {
  const makers = ['Default', 'JsWithTs', 'JsWithBabel'].flatMap((kind) =>
    ['', 'Legacy', 'Esm', 'EsmLegacy'].map((form) => `create${kind}${form}Preset`),
  );
  return {
    ...Object.fromEntries(makers.map((name) => [name, (options?: Fields) => tsJestPreset(name, options)])),
    pathsToModuleNameMapper,
    TS_TRANSFORM_PATTERN: '^.+\\.tsx?$',
    ESM_TS_TRANSFORM_PATTERN: '^.+\\.m?tsx?$',
    TS_JS_TRANSFORM_PATTERN: '^.+\\.[tj]sx?$',
    ESM_TS_JS_TRANSFORM_PATTERN: '^.+\\.m?[tj]sx?$',
    JS_TRANSFORM_PATTERN: '^.+\\.jsx?$',
    TS_EXT_TO_TREAT_AS_ESM: ['.ts', '.tsx', '.mts'],
  };
}

/** Merges objects at every depth, and joins lists, as the package deepmerge does. */
export function merge(base: Fields, over: Fields): Fields {
  const join = (left: unknown, right: unknown): unknown => {
    if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
    return [left, right].every((side) => side?.constructor === Object) ? merge(left as Fields, right as Fields) : right;
  };
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, join(base[key], value)])) };
}

export function substituteFor(specifier: string, version: number): object | undefined {
  if (/^(jest|jest-config|@jest\/types)$/.test(specifier)) {
    const replaceRootDirInPath = (rootDir: string, path: string): string => withRootDir(path, rootDir);
    const defineConfig = (given: unknown): unknown => given;
    return { defaults: defaultsOf(version), defineConfig, mergeConfig: merge, replaceRootDirInPath };
  }
  if (/^ts-jest(\/utils)?$/.test(specifier)) return tsJest();
  if (/^ts-jest\/presets(\/index\.js)?$/.test(specifier)) {
    const names = ['defaults', 'jsWithTs', 'jsWithBabel'].flatMap((name) => [name, `${name}ESM`]);
    return Object.fromEntries(names.map((name) => [name, tsJestPreset(name)]));
  }
  if (/^ts-jest\/.*jest-preset/.test(specifier)) return tsJestPreset(specifier);
  return /^ts-node\/register/.test(specifier) ? {} : undefined;
}
