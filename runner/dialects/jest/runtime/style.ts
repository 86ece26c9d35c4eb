// How modules are found and compiled in a Jest project.
import { passOverBrokenTsconfigs } from '../../../../compiler/project/tsconfig.js';
import { currentRun } from '../../../engine/current.js';
import { SafeMap, unpatched } from '../../../engine/unpatched.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { JestOptions } from '../options.js';
import { exportConditionsOf } from './environment.js';
import { jestOf } from './jest-object.js';
import { createRedirect } from './redirect.js';
import { createTransformer } from './transformers.js';

export function createStyle(options: JestOptions, cacheFolder: string | undefined): LoadingStyle {
  // Of Jest's compilers only ts-jest reads one, and the parent has read that.
  passOverBrokenTsconfigs();
  const { keepsModules } = options;
  const ignored = options.transformIgnorePatterns.map((pattern) => new RegExp(pattern));
  const entries = options.transform.map((entry) => ({
    ...entry,
    pattern: new RegExp(entry.pattern),
    transformer: entry.module && createTransformer(entry.module, options, cacheFolder),
  }));
  const known = new SafeMap<string, (typeof entries)[number] | undefined>();

  function entryFor(file: string): (typeof entries)[number] | undefined {
    const find = (path: string) =>
      ignored.some((pattern) => pattern.test(path)) ? undefined : entries.find(({ pattern }) => pattern.test(path));
    if (!known.has(file))
      known.set(
        file,
        unpatched(() => find(file.replaceAll('\\', '/'))),
      );
    return known.get(file);
  }

  return {
    isLenient: !keepsModules,
    importsByRequire: !keepsModules,
    ignoresPackageType: !keepsModules,
    ignoresReturned: true,
    redirect: createRedirect(options, () => exportConditionsOf(currentRun()).list),
    beforeRequire: (specifier, importer) => jestOf(currentRun()).mocks.consider(specifier, importer),
    ...(entries.some(({ transformer }) => transformer) && {
      claims: (file) => !!entryFor(file)?.transformer,
      transform: (file, text) => entryFor(file)?.transformer?.transform(file, text) ?? text,
      mappingsOf: (file: string) => entryFor(file)?.transformer?.mappingsOf(file),
    }),
    compilesPackage: (file) => !!entryFor(file),
    compiling(file, own) {
      const { compiler, compilerOptions } = entryFor(file) ?? {};
      // ts-jest has an old target for its default, in which fields are assigned.
      const defaults = compiler === 'tsc' ? { target: 'es2015' } : {};
      return {
        compilerOptions: { ...defaults, ...own, ...compilerOptions },
        asCommonJs: keepsModules ? undefined : compiler === 'tsc' ? 'tsc' : 'babel',
      };
    },
    extendMeta(meta) {
      meta.jest = jestOf(currentRun()).jest;
    },
  };
}
