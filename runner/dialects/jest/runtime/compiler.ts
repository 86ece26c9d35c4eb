// Who compiles each file of a project, and which syntax is left for Jest to reject (jest-transform/src/ScriptTransformer.ts).
import { dirname, extname, isAbsolute } from 'node:path';
import { compileFunction } from 'node:vm';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import { readText } from '../../../../compiler/project/read-text.js';
import type { CompilerOptions } from '../../../../compiler/project/tsconfig.js';
import { currentRun, offTheClock, SafeMap, SafeSet, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { BuiltInTransform, JestOptions } from '../options.js';
import { usesConstEnumOfPackage } from './const-enums.js';
import { CachedTransformer } from './transform-cache.js';

const loadSucrase = lazily<typeof import('sucrase')>(bundlePath('flow'));
const { getOwnPropertyDescriptor } = Reflect;

/** Only a script with one of these can be anything but plain CommonJS. */
const MAY_NEED_COMPILING = /\b(?:import|export)\b|<\/|\/>/;
/** Our compiler explains the checks of these files, and knows them by their imports. */
const IMPORTS_OURS = /["']everycheck(-core)?(\/\w+)?["']/;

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
  private readonly accepted = new SafeSet<string>();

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
  private isNamedAsModule(file: string): boolean {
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
      ...(!builtIn && !transformer?.isBabel && { hoists: false }),
      ...(transformer && { language: 'js' }),
    };
  }

  /** Whether Jest would have nothing but Node to parse a file with. */
  private isLeftAsItIs(file: string): boolean {
    const { builtIn } = this.choiceFor(file);
    const mayBeModule =
      this.options.moduleSupport === 'unknown' && !isInNodeModules(file) && this.isNamedAsModule(file);
    return (!builtIn || !!builtIn.keepsSyntax) && !mayBeModule && !this.isModule(file);
  }

  private parse(file: string): void {
    const text = readText(file);
    const { transformer } = this.choiceFor(file);
    if (transformer && IMPORTS_OURS.test(text)) return;
    const code = transformer ? offTheClock(currentRun(), () => this.transform(file, text)) : text;
    if ((transformer || /\.c?js$/.test(file)) && !MAY_NEED_COMPILING.test(code)) return;
    try {
      compileFunction(code.replace(/^#!/, '//'), [], { filename: file });
    } catch (error) {
      const { message, stack = '' } = error as Error;
      const line = /^.*:(\d+)\n/.exec(stack)?.[1] ?? 1;
      const name = relativePath(this.options.projectConfig.rootDir, file);
      const advice = `Jest is not set to compile this syntax in ${name}. See its "transform" and "transformIgnorePatterns".`;
      const thrown = new SyntaxError(`${message}\n${advice}`);
      throw Object.assign(thrown, { stack: `${thrown}\n    at ${file}:${line}:1` });
    }
  }

  /** Throws what Jest would for imports, types, JSX or a style sheet that nothing has compiled. */
  checkBeforeLoading(file: string): void {
    if (this.accepted.has(file)) return;
    unpatched(() => {
      // Reading the scripts of every package twice would be slow, so those are judged by what they turn out to be.
      const isPassedOver = /\.(json|node)$/.test(file) || (isInNodeModules(file) && /\.c?js$/.test(file));
      if (isAbsolute(file) && !isPassedOver && this.isLeftAsItIs(file)) this.parse(file);
    });
    this.accepted.add(file);
  }

  checkAfterLoading(file: string, exports: unknown): void {
    if (typeof exports !== 'object' || !exports || this.accepted.has(`${file}\0`)) return;
    const isNamespace = getOwnPropertyDescriptor(exports, Symbol.toStringTag)?.value === 'Module';
    if (isNamespace && isAbsolute(file)) unpatched(() => this.isLeftAsItIs(file) && this.parse(file));
    this.accepted.add(`${file}\0`);
  }
}
