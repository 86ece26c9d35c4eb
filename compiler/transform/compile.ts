import { createRequire } from 'node:module';
import type { Place } from '../../src/failure/place.js';
import { type CommonJsManner, canBeCommonJs, wrapAsCommonJs } from './as-commonjs.js';
import { askForAssetUrls } from './asset-urls.js';
import { type OptionalSyntax, refuseSyntax } from './babel-syntax.js';
import { preloadEagerGlobs } from './eager-globs.js';
import {
  assignsExports,
  type Format,
  formatOf,
  isMeantAsCommonJs,
  mayUseCommonJs,
  type Surroundings,
} from './format.js';
import { mayHoist, refuseNestedMocks, usesOfJest } from './hoist.js';
import { type Instrumented, type InstrumentOptions, importRuntime, instrument } from './instrument.js';
import { lower } from './lower.js';
import { mapSpecifiers } from './map-specifiers.js';
import { checkMockFactories } from './mock-factories.js';
import type { ModuleShape } from './module-shape.js';
import {
  commonJsVariables,
  commonJsWrapper,
  functionWrapper,
  hoistAboveImports,
  redirectMeta,
  type Wrapper,
  withNamedImports,
} from './module-wrappers.js';
import { keepOriginalRequests } from './original-requests.js';
import { supplyRequire } from './supply-require.js';
import { parseUnit, type Unit } from './unit.js';
import { accessText, type Unwrapped, unwrapModule } from './unwrap-module.js';

/** What other runners' compilers do differently. */
export interface DialectOptions {
  /** Has an ES module run as CommonJS, if it can. */
  asCommonJs?: CommonJsManner | undefined;
  /** The text is JavaScript already, whatever the file's extension. */
  language?: 'js' | undefined;
  /** CommonJS runs in strict mode, though it does not ask to. */
  isStrict?: boolean | undefined;
  /** False leaves the calls that mock modules where they stand. */
  hoists?: boolean | undefined;
  /** `vi.mock` and the like are errors anywhere but at the top level. */
  refusesNestedMocks?: boolean | undefined;
  /** The factory of `jest.mock` may not use the file's variables. */
  checksMockFactories?: boolean | undefined;
  /** The syntax that the project's Babel has no preset or plugin for. */
  babelLacks?: OptionalSyntax[] | undefined;
  /** The modules of an eager `import.meta.glob` are loaded before this one runs. */
  preloadsGlobs?: boolean | undefined;
  /** `new URL(literal, import.meta.url)` takes its arguments from `import.meta.assetUrl`. */
  asksForAssetUrls?: boolean | undefined;
  /** A file that only assigns to `module.exports` is CommonJS, also in a package of ES modules. */
  mayAssignExports?: boolean | undefined;
}

export interface CompileOptions extends InstrumentOptions, Surroundings, DialectOptions {
  sourceMap: boolean;
  /** The file's absolute path, to compile it for the runner's loader rather than for Node's. */
  runnerPath?: string;
  /** Whether an ES module has the variables and the freedoms of CommonJS, as under other runners. */
  isLenient?: boolean | undefined;
  /** Lets a debugger find an ES module's imports by their own names. It slows every use of a global. */
  namesImports?: boolean | undefined;
  /** Gives the specifier that the output should use in place of one in the input. */
  mapSpecifier?: (specifier: string) => string;
  /** Where a place in the input came from, if the input is another compiler's output. */
  originOf?: (place: Place) => Place;
}

export interface Compiled extends Pick<Instrumented, 'removed' | 'warnings'> {
  code: string;
  format: Format;
  /** Present where the code is a generator function for the runner's loader. */
  shape: ModuleShape | undefined;
  /** The `mappings` of a source map from `code` to the input. */
  mappings: string | undefined;
}

/** Joins the mappings of successive steps, given first to last, into those of the whole. */
function chain(steps: string[]): string | undefined {
  if (steps.length < 2) return steps[0];
  const remapping: typeof import('@jridgewell/remapping').default = createRequire(import.meta.url)(
    '@jridgewell/remapping',
  );
  const maps = steps.map((mappings) => ({ version: 3 as const, sources: ['source'], names: [], mappings })).reverse();
  return remapping(maps, () => null).mappings as string;
}

/** Compiles one file to JavaScript: instrumented, without types, and in the module format that it runs as. */
export function compile(text: string, options: CompileOptions): Compiled {
  const { name, compilerOptions, sourceMap, runnerPath, originOf } = options;
  const steps: string[] = [];
  const applyEdits = ({ edits }: Unit): string => {
    if (sourceMap) steps.push(edits.generateMap({ hires: 'boundary' }).mappings);
    return edits.toString();
  };
  const original = parseUnit(text, name, { packageType: options.packageType, language: options.language });
  const { placeOf } = original;
  if (originOf) original.placeOf = (node) => originOf(placeOf(node));
  const manner = canBeCommonJs(original) ? options.asCommonJs : undefined;
  const isCommonJs = manner || (options.mayAssignExports && !original.hasModuleSyntax && assignsExports(original));
  const format = isCommonJs ? 'commonjs' : formatOf(original, options, !!runnerPath);
  const actsAsCommonJs = format === 'commonjs' || isMeantAsCommonJs(options) || !!options.isLenient;
  const isTypeScript = original.language.startsWith('ts');
  const { removed, warnings, runtime, isGone } = instrument(original, {
    ...options,
    jsxFactories: [compilerOptions.jsxFactory, compilerOptions.jsxFragmentFactory],
  });
  if (options.mapSpecifier) mapSpecifiers(original, options.mapSpecifier, isGone);
  if (format === 'module' && !runnerPath) supplyRequire(original, isGone);

  const unwraps = format === 'module' ? !!runnerPath : original.hasModuleSyntax && !name.endsWith('.cjs');
  // Most files need one parse: their module syntax can go in the same pass as their checks are explained.
  const hoists = !!runnerPath && options.explain && options.hoists !== false && mayHoist(text);
  if (options.babelLacks) refuseSyntax(original, options.babelLacks);
  if (hoists && options.refusesNestedMocks) refuseNestedMocks(original);
  if (hoists && options.checksMockFactories) checkMockFactories(original, usesOfJest(original));
  const inOnePass = !hoists && !original.needsLowering && !options.strip && !options.mapSpecifier;
  let unwrapped: Unwrapped | undefined;
  let wrapper: Wrapper | undefined;
  const finishLoading = (unit: Unit, dropsUnused: boolean): void => {
    if (runnerPath) redirectMeta(unit);
    if (runnerPath && options.asksForAssetUrls) askForAssetUrls(unit);
    if (unwraps) unwrapped = unwrapModule(unit, { dropsUnused, actsAsCommonJs });
    if (unwrapped && options.preloadsGlobs && format === 'module') preloadEagerGlobs(unit, unwrapped);
  };

  if (inOnePass) finishLoading(original, isTypeScript && !compilerOptions.verbatimModuleSyntax);
  if (unwrapped) {
    for (const { specifier, name: imported, local } of runtime) {
      const index = unwrapped.shape.requests.push({ specifier, names: [], line: 1, column: 1 }) - 1;
      unwrapped.constants.push([index, `${local} = ${accessText(index, imported)}`]);
    }
    if (manner) wrapper = wrapAsCommonJs(original, unwrapped, manner, false);
  } else importRuntime(original, runtime, format);

  let code = applyEdits(original);
  let last = original;
  if (original.language !== 'js' || original.needsLowering) {
    const lowered = lower(original, code, format, compilerOptions, sourceMap);
    code = lowered.code;
    if (lowered.mappings !== undefined) steps.push(lowered.mappings);
  }
  if (!inOnePass && (unwraps || runnerPath)) {
    last = parseUnit(code, name, { language: 'js', packageType: format, isOutput: true });
    finishLoading(last, false);
    if (manner && unwrapped) wrapper = wrapAsCommonJs(last, unwrapped, manner, hoists);
    else if (hoists) hoistAboveImports(last, unwrapped, format);
    if (unwrapped) keepOriginalRequests(unwrapped.shape, original, isTypeScript);
    code = applyEdits(last);
  }

  if (unwrapped && format === 'commonjs') wrapper ??= commonJsWrapper(unwrapped);
  else if (unwrapped)
    wrapper = functionWrapper(
      unwrapped,
      options.isLenient || mayUseCommonJs(original, options) ? commonJsVariables(last) : [],
    );
  else if (options.isStrict && format === 'commonjs') {
    wrapper = { header: '"use strict";', footer: '' };
    code = code.replace(/^#!/, '//');
  }
  if (wrapper && unwrapped && format === 'module' && options.namesImports)
    wrapper = withNamedImports(wrapper, unwrapped);
  let mappings = chain(steps);
  if (wrapper) {
    const shebang = runnerPath ? '' : (/^#!.*\n/.exec(text)?.[0] ?? '');
    code = `${shebang}${wrapper.header}\n${code}${wrapper.footer}`;
    if (mappings !== undefined) mappings = (shebang ? ';;' : ';') + mappings;
  }
  return { code, format, shape: format === 'module' ? unwrapped?.shape : undefined, mappings, removed, warnings };
}
