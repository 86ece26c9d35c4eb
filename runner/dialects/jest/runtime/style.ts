// Jest's way of finding, mocking and compiling modules, as the loader's hooks.
import { passOverBrokenTsconfigs } from '../../../../compiler/project/tsconfig.js';
import { currentRun, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { JestOptions } from '../options.js';
import { finderOf, projectOf } from './finder.js';
import { jestOf } from './jest-object.js';
import { teardownOf } from './teardown.js';

const accept = (): boolean => true;
/** Jest lets a test read `require.cache`, and ignores what is written to it. */
const READ_ONLY: ProxyHandler<object> = { set: accept, defineProperty: accept, deleteProperty: accept };

export function createStyle(options: JestOptions, cacheFolder: string | undefined): LoadingStyle {
  // Of Jest's compilers only ts-jest reads one, and the parent has read that.
  passOverBrokenTsconfigs();
  const { keepsModules, moduleSupport } = options;
  const { compiler, syntax } = projectOf(options, cacheFolder);
  const finder = () => finderOf(currentRun());
  const isCompiled = (file: string): boolean => {
    const { builtIn, transformer } = compiler.choiceFor(file);
    return !!(builtIn ?? transformer);
  };
  return {
    isLenient: !keepsModules,
    ignoresPackageType: moduleSupport !== 'on',
    resolve(specifier, importer, kind, paths) {
      if (kind === 'import' && specifier.startsWith('data:')) return undefined;
      if (kind === 'import') teardownOf(currentRun()).forbid(`'${specifier}' was imported`);
      const isRequired = !compiler.isModule(importer) && moduleSupport !== 'on' && finder().isStrict;
      const found = finder().resolve(specifier, importer, isRequired ? 'require' : kind, paths);
      return found === specifier && !finder().isStrict ? undefined : found;
    },
    require(specifier, importer, load) {
      const run = currentRun();
      if (!finderOf(run).hasEnvironment) return load(finderOf(run).resolve(specifier, importer));
      teardownOf(run).forbid(`'${specifier}' was required`);
      return jestOf(run).mocks.require(specifier, importer, load);
    },
    isMockedFor: (_, kind) => kind === 'import' || !jestOf(currentRun()).mocks.isUsed,
    importsAsRequire: (importer) =>
      moduleSupport !== 'on' && finder().isStrict && isCompiled(importer) && !/\.m[jt]s$/.test(importer),
    prepareModule(module, require) {
      syntax.noteCommonJs(module.filename);
      if (!finder().isStrict) return;
      if (module.filename === currentRun().assignment.file) module.parent = null;
      require.cache = new Proxy(require.cache, READ_ONLY) as never;
      require.extensions = Object.create(null);
    },
    ...(compiler.mayClaim && {
      claims: (file) => compiler.claims(file),
      transform(file, text) {
        syntax.checkText(file, text);
        return compiler.transform(file, text);
      },
      mappingsOf: (file: string) => compiler.choiceFor(file).transformer?.mappingsOf(file),
      notesInputs: (file: string) => unpatched(() => compiler.choiceFor(file).transformer?.noteInputs(file) ?? true),
    }),
    instrumentsSource: (file) => unpatched(() => compiler.choiceFor(file).transformer?.canInstrument ?? true),
    compilesPackage: isCompiled,
    compiling: (file, own) => compiler.compiling(file, own),
    extendMeta(meta) {
      meta.jest = jestOf(currentRun()).jest;
    },
  };
}
