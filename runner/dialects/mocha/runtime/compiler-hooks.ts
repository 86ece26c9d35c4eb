// A module of `require` may call ts-node or @babel/register itself, with options that only that call knows. Their hooks
// on `require` would be given our compiler's output, or miss a file altogether. So they are taken off, and used to
// transform each file before our compiler sees it.
import { extname } from 'node:path';
import { type CommonJsModule, commonJsLoader } from '../../../../compiler/project/commonjs-hooks.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';

type Handlers = typeof commonJsLoader._extensions;
/** What a hook is given in place of a module. */
type Draft = CommonJsModule & { ownText?: string };

const EXTENSIONS = ['.js', '.jsx', '.ts', '.tsx'];
/** Babel's, swc's and most other such modules hook `require` through pirates. */
const HOOKING = /[\\/]node_modules[\\/](ts-node|ts-node-maintained|pirates)[\\/]/;
const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[^,\n]*base64,(\S+)\s*$/;

export class CompilerHooks {
  private bases: Handlers = {};
  private taken: Handlers = {};
  private readonly mappings = new Map<string, string | undefined>();

  /** Call before the first module of `require`. A hook calls the handler that it replaced, to have the file read. */
  prepare(): void {
    this.taken = {};
    for (const extension of EXTENSIONS) {
      const load = commonJsLoader._extensions[extension] as Handlers[string];
      this.bases[extension] = (module: Draft, file) =>
        module.ownText === undefined ? load(module, file) : module._compile(module.ownText, file);
    }
    Object.assign(commonJsLoader._extensions, this.bases);
  }

  /** Call after each module of `require`. */
  take(): void {
    const { _extensions: handlers, _cache: loaded } = commonJsLoader;
    const hooked = EXTENSIONS.filter(
      (name) => this.bases[name] && handlers[name] !== this.bases[name] && !this.taken[name],
    );
    if (hooked.length === 0 || !Object.keys(loaded).some((file) => HOOKING.test(file))) return;
    for (const extension of hooked) {
      this.taken[extension] = handlers[extension] as Handlers[string];
      handlers[extension] = this.bases[extension] as Handlers[string];
    }
  }

  /** The loader's hooks, which come before those of `inner`. `isModule` tells the files that Node would not `require`. */
  over(inner: LoadingStyle, isModule: (file: string) => boolean): LoadingStyle {
    const hookFor = (file: string) => (isInNodeModules(file) || isModule(file) ? undefined : this.taken[extname(file)]);
    return {
      ...inner,
      claims: (file) => !!hookFor(file) || !!inner.claims?.(file),
      transform: (file, text) => {
        const hook = hookFor(file);
        if (!hook) return inner.transform?.(file, text) ?? text;
        let code = text;
        const _compile = (output: string): void => {
          code = output;
        };
        hook({ ownText: text, filename: file, _compile } as unknown as Draft, file);
        const map = INLINE_MAP.exec(code)?.[1];
        this.mappings.set(file, map && JSON.parse(Buffer.from(map, 'base64').toString()).mappings);
        return code.replace(INLINE_MAP, '');
      },
      mappingsOf: (file) => (hookFor(file) ? this.mappings.get(file) : inner.mappingsOf?.(file)),
      // Counters in the source would be type errors to ts-node.
      instrumentsSource: (file) => !hookFor(file),
    };
  }
}
