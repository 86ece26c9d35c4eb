// Who compiles each file of a project (jest-transform/src/ScriptTransformer.ts).
import { dirname, extname } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isTypeScript } from '../../../../compiler/project/paths.js';
import type { CompilerOptions } from '../../../../compiler/project/tsconfig.js';
import { SafeMap, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { BuiltInTransform, JestOptions } from '../options.js';
import { usesConstEnumOfPackage } from './const-enums.js';
import { CachedTransformer } from './transform-cache.js';

const loadSucrase = lazily<typeof import('sucrase')>(bundlePath('flow'));

/** Our compiler explains the checks of these files, and knows them by their imports. */
export const IMPORTS_OURS: RegExp = /["']everycheck(-core)?(\/\w+)?["']/;

/** With neither, the file runs as it is written. */
interface Choice {
  builtIn?: BuiltInTransform | undefined;
  transformer?: CachedTransformer | undefined;
}

export class Compiler {
  readonly mayClaim: boolean;
  private readonly ignored: RegExp[];
  private readonly entries: (Choice & { pattern: RegExp })[];
  private readonly choices = new SafeMap<string, Choice>();

  constructor(
    private readonly options: JestOptions,
    cacheFolder: string | undefined,
  ) {
    this.ignored = options.projectConfig.transformIgnorePatterns.map((pattern) => new RegExp(pattern));
    this.entries = options.transforms.map(({ pattern, builtIn, transformer }) => ({
      pattern: new RegExp(pattern),
      builtIn,
      transformer: transformer && new CachedTransformer(transformer, options, cacheFolder),
    }));
    this.mayClaim = this.entries.some(({ builtIn, transformer }) => transformer || builtIn?.hasFlow);
  }

  private choose(file: string): Choice {
    const path = file.replaceAll('\\', '/');
    if (this.ignored.some((pattern) => pattern.test(path))) return {};
    const { builtIn, transformer } = this.entries.find(({ pattern }) => pattern.test(path)) ?? {};
    const needsTransformer = transformer && (!builtIn || usesConstEnumOfPackage(file));
    return needsTransformer ? { transformer } : { builtIn };
  }

  choiceFor(file: string): Choice {
    const choice = this.choices.get(file) ?? unpatched(() => this.choose(file));
    this.choices.set(file, choice);
    return choice;
  }

  /** Jest's rule for ES modules, where it has Node's flag for them (jest-resolve/src/shouldLoadAsEsm.ts). */
  isNamedAsModule(file: string): boolean {
    const extension = extname(file);
    if (extension === '.js') return packageTypeOf(dirname(file)) === 'module';
    return extension === '.mjs' || this.options.projectConfig.extensionsToTreatAsEsm.includes(extension);
  }

  isModule(file: string): boolean {
    return this.options.moduleSupport === 'on' && unpatched(() => this.isNamedAsModule(file));
  }

  claims(file: string): boolean {
    const { builtIn, transformer } = this.choiceFor(file);
    return !!transformer || (!!builtIn?.hasFlow && !isTypeScript(file));
  }

  transform(file: string, text: string): string {
    const { transformer } = this.choiceFor(file);
    return unpatched(() => {
      const keepsImports = transformer?.isBabel && IMPORTS_OURS.test(text);
      if (transformer) return transformer.transform(file, text, this.isModule(file) || !!keepsImports).code;
      // Flow's types go. The lines, the imports and JSX stay.
      const options = { jsxRuntime: 'preserve', keepUnusedImports: true, filePath: file } as const;
      return loadSucrase().transform(text, { ...options, transforms: ['flow', 'jsx'] }).code;
    });
  }

  compiling(file: string, own: CompilerOptions): ReturnType<NonNullable<LoadingStyle['compiling']>> {
    const { builtIn, transformer } = this.choiceFor(file);
    const isAsWritten = !transformer && (!builtIn || builtIn.keepsSyntax);
    const staysModule = this.isModule(file) || (isAsWritten && /\.m[jt]s$/.test(file));
    return {
      compilerOptions: { ...(builtIn?.readsTsconfig || isAsWritten ? own : {}), ...builtIn?.compilerOptions },
      asCommonJs: staysModule ? undefined : (builtIn?.asCommonJs ?? 'babel'),
      isStrict: builtIn?.isStrict,
      checksMockFactories: builtIn?.checksMockFactories,
      babelLacks: builtIn?.babelLacks?.filter((syntax) => syntax !== 'modules' || !this.isNamedAsModule(file)),
      ...(!builtIn && !transformer?.isBabel && { hoists: false }),
      ...(transformer && { language: 'js' }),
    };
  }
}
