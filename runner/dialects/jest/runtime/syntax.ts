// Our loader takes imports, types, JSX and style sheets anywhere. Jest takes them only from a transformer, so a file
// that has them and none must fail here as it does there.
import { isAbsolute } from 'node:path';
import { compileFunction } from 'node:vm';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { currentRun, offTheClock, SafeSet, unpatched } from '../../../engine/index.js';
import type { JestOptions } from '../options.js';
import { type Compiler, IMPORTS_OURS } from './compiler.js';

/** Only a script with one of these can be anything but plain CommonJS. */
const MAY_NEED_COMPILING = /\b(?:import|export)\b|<\/|\/>/;

export class SyntaxChecker {
  private readonly parsed = new SafeSet<string>();
  /** The files that are to be parsed when their transformer is asked for them. */
  private readonly awaited = new SafeSet<string>();
  /** The files that have run as CommonJS, or may run as ES modules. */
  private readonly accepted = new SafeSet<string>();

  constructor(
    private readonly options: JestOptions,
    private readonly compiler: Compiler,
  ) {}

  /** Whether Jest takes a file for CommonJS, whatever flags it is run with. */
  private isCommonJs(file: string): boolean {
    const { compiler } = this;
    const mayBeModule =
      this.options.moduleSupport === 'unknown' && !isInNodeModules(file) && compiler.isNamedAsModule(file);
    return isAbsolute(file) && !/\.(json|node)$/.test(file) && !mayBeModule && !compiler.isModule(file);
  }

  private errorIn(file: string, message: string, line = '1'): Error {
    const name = relativePath(this.options.projectConfig.rootDir, file);
    const error = new SyntaxError(
      `${message}\nJest is not set to compile this syntax in ${name}. See its "transform" and "transformIgnorePatterns".`,
    );
    return Object.assign(error, { stack: `${error}\n    at ${file}:${line}:1` });
  }

  /** Parses what Jest would hand to Node. */
  private parse(file: string, text = readText(file)): void {
    const { transformer } = this.compiler.choiceFor(file);
    if (transformer && IMPORTS_OURS.test(text)) return;
    const code = transformer ? offTheClock(currentRun(), () => this.compiler.transform(file, text)) : text;
    if ((transformer || /\.c?js$/.test(file)) && !MAY_NEED_COMPILING.test(code)) return;
    try {
      compileFunction(code.replace(/^#!/, '//'), [], { filename: file });
    } catch (error) {
      const { message, stack = '' } = error as Error;
      throw this.errorIn(file, message, /^.*:(\d+)\n/.exec(stack)?.[1]);
    }
  }

  /**
   * Coverage may put its counters into a required file before the transformer gets it. Parsing it now would then have it
   * transformed twice, so that waits for `checkText`.
   */
  checkBeforeLoading(file: string, isRequired = false): void {
    if (this.parsed.has(file)) return;
    unpatched(() => {
      const { builtIn, transformer } = this.compiler.choiceFor(file);
      // Reading the scripts of every package twice would be slow, so those are judged by what they turn out to be.
      const isPackageScript = isInNodeModules(file) && /\.c?js$/.test(file);
      if (isPackageScript || (builtIn && !builtIn.keepsSyntax) || !this.isCommonJs(file)) return;
      if (transformer && isRequired) this.awaited.add(file);
      else this.parse(file);
    });
    this.parsed.add(file);
  }

  /** Is shown each text that goes to a transformer. */
  checkText(file: string, text: string): void {
    if (this.awaited.has(file)) unpatched(() => this.parse(file, text));
    this.awaited.delete(file);
  }

  noteCommonJs(file: string): void {
    this.accepted.add(file);
  }

  /** Our loader falls back on an ES module for what cannot be CommonJS. */
  checkAfterLoading(file: string): void {
    if (this.accepted.has(file)) return;
    unpatched(() => {
      const { builtIn } = this.compiler.choiceFor(file);
      if (!this.isCommonJs(file)) return;
      if (!builtIn || builtIn.keepsSyntax) this.parse(file);
      // Babel and tsc leave these as they are. For swc, or with no transformer at all, we accept them.
      else if (!builtIn.readsTsconfig) throw this.errorIn(file, "Cannot use 'import.meta' or 'await' outside a module");
    });
    this.accepted.add(file);
  }
}
