// Decides, for each entry of `transform`, whether our compiler stands in for it or it must be called.
import { join, resolve } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { createNearest } from '../../../../compiler/project/nearest.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { type CompilerOptions, passOverBrokenTsconfigs } from '../../../../compiler/project/tsconfig.js';
import { compilerOptionsIn, readTsconfig } from '../../../../compiler/project/tsconfig-reader.js';
import type { Settings } from '../../../parent/config/settings.js';
import type { Transform } from '../options.js';
import { readBabel } from './babel.js';
import { findModule, locate } from './configuration.js';
import { type Completed, patternOf } from './options.js';

// biome-ignore lint/suspicious/noExplicitAny: the options of other tools, of which a few are read
type Fields = Record<string, any>;

const STOOD_IN =
  /(?:^|node_modules[\\/])(babel-jest|ts-jest|@swc(?:-node)?[\\/]jest|esbuild-jest|jest-esbuild|@sucrase[\\/]jest-plugin)(?:[\\/]|$)/;
const TYPES_NOTE = "ts-jest's type errors are not reported; tsc --noEmit does that";

export interface Transforms {
  transforms: Transform[];
  sources: string[];
  notes: string[];
}

function tsJestOptions({ tsconfig, tsConfig = tsconfig, astTransformers }: Fields, rootDir: string): CompilerOptions {
  if (Object.values(astTransformers ?? {}).flat().length > 0)
    throw new ConfigurationError(`ts-jest's option "astTransformers" is not supported; take it out, or keep Jest`);
  if (typeof tsConfig !== 'string') {
    const usual =
      tsConfig === false ? undefined : createNearest('tsconfig.json', (path) => readTsconfig(path))(rootDir);
    return { ...usual?.compilerOptions, ...compilerOptionsIn(tsConfig || {}) };
  }
  const file = resolve(rootDir, tsConfig);
  if (!isFile(file)) throw new ConfigurationError(`ts-jest's option "tsconfig" names ${file}, which cannot be found`);
  return readTsconfig(file).compilerOptions;
}

function swcOptions(given: Fields, root: string): CompilerOptions | undefined {
  const file = join(root, '.swcrc');
  const { jsc = {} } = Object.keys(given).length === 0 && isFile(file) ? (readJson(file, true) as Fields) : given;
  const { legacyDecorator, decoratorMetadata, useDefineForClassFields, react = {} } = jsc.transform ?? {};
  if (jsc.experimental?.plugins?.some(([name]: string[]) => !/mut-cjs-exports|jest_workaround/.test(name ?? '')))
    return undefined;
  const options: CompilerOptions = {
    experimentalDecorators: legacyDecorator ?? (jsc.parser?.decorators && !jsc.transform?.decoratorVersion),
    emitDecoratorMetadata: decoratorMetadata,
    useDefineForClassFields: useDefineForClassFields ?? true,
    jsxFactory: react.pragma,
    jsxFragmentFactory: react.pragmaFrag,
    jsxImportSource: react.importSource,
    jsx: react.runtime === 'automatic' ? 'react-jsx' : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export async function readTransforms(configuration: Completed, settings: Settings): Promise<Transforms> {
  const { rootDir, globals, transform } = configuration;
  passOverBrokenTsconfigs();
  const result: Transforms = { transforms: [], sources: [], notes: [] };

  async function viaBabel(config: Fields): Promise<Omit<Transform, 'pattern'>> {
    const { unusual, hasFlow, jsx, sources } = await readBabel([rootDir, settings.root], config, settings);
    result.sources.push(...sources);
    // Babel drops a field that has only a type.
    const compilerOptions = { useDefineForClassFields: false, verbatimModuleSyntax: false, ...jsx };
    const flow = hasFlow && { module: { kind: 'flow' as const, file: bundlePath('flow'), config: {} } };
    if (unusual.length === 0) return { compiler: 'babel', compilerOptions, ...flow };
    const file = locate('@babel/core', rootDir);
    if (!file)
      throw new ConfigurationError(`Babel is set to use ${unusual[0]}, which needs Babel itself; install @babel/core`);
    return { compiler: 'babel', module: { kind: 'babel', file, config } };
  }

  async function read(name: string, config: Fields): Promise<Omit<Transform, 'pattern'>> {
    const known = STOOD_IN.exec(name)?.[1];
    if (known === 'babel-jest') return viaBabel(config);
    if (known === 'ts-jest') {
      const options = { ...(globals['ts-jest'] as Fields), ...config };
      if (options.diagnostics !== false && !result.notes.includes(TYPES_NOTE)) result.notes.push(TYPES_NOTE);
      return { compiler: 'tsc', compilerOptions: { ...tsJestOptions(options, rootDir), verbatimModuleSyntax: false } };
    }
    const compilerOptions = known && swcOptions(config, settings.root);
    if (compilerOptions) return { compiler: 'swc', compilerOptions };
    return { compiler: 'babel', module: { kind: 'transformer', file: findModule(name, rootDir, 'transform'), config } };
  }

  for (const [pattern, entry] of Object.entries(transform ?? { '\\.[jt]sx?$': 'babel-jest' })) {
    const [name, config = {}] = typeof entry === 'string' ? [entry] : entry;
    result.transforms.push({ pattern: patternOf(pattern, 'transform').source, ...(await read(name, config)) });
  }
  return result;
}
