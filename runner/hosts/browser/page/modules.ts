// Mocks of modules. The browser loads modules by itself, so a mock is an entry of the document's import map, which leads
// to a module that the server makes from the names that the factory has given.
import type { ActualModule, MockOptions, ModuleControl, ModuleFactory } from '../../../engine/module-control.js';
import { SafeMap, SafeSet } from '../../../engine/unpatched.js';
import { type LoadProblem, OWN_PATH, type Resolved } from '../protocol.js';
import { NativePromise, nextTurn } from './originals.js';
import { call, callNow } from './server.js';

/** A module whose address leads to a mock. It still does so when the mock has been taken back. */
interface Redirection {
  module: Resolved;
  mock: { factory: ModuleFactory; options: MockOptions } | undefined;
  /** Present once a module has asked for it. */
  making?: Promise<string[]>;
  made?: { exports: object } | { error: unknown };
}

const { origin } = location;

/** Gives the address that the document now has for `from`. A browser keeps to what it has once resolved. */
function redirect(from: string, to: string): string {
  const map = Object.assign(document.createElement('script'), { type: 'importmap' });
  map.textContent = JSON.stringify({ imports: { [from]: to } });
  document.documentElement.appendChild(map).remove();
  return import.meta.resolve(from).slice(origin.length);
}

export class PageModules implements ModuleControl {
  private readonly redirections: Redirection[] = [];
  private readonly resolved = new SafeMap<string, Resolved | undefined>();
  private readonly pending = new SafeSet<Promise<unknown>>();

  /** `onLateMock` is told of a mock for a module that has been loaded, which a browser cannot replace. */
  constructor(private readonly onLateMock: (message: string) => void) {}

  private lookUp(specifier: string, importer: string): Resolved | undefined {
    const key = `${importer}\0${specifier}`;
    if (!this.resolved.has(key)) this.resolved.set(key, callNow('resolve', specifier, importer));
    return this.resolved.get(key);
  }

  private find(specifier: string, importer: string): Resolved {
    const module = this.lookUp(specifier, importer);
    if (module) return module;
    throw new Error(`Cannot find module '${specifier}' from ${importer}`);
  }

  private redirectionOf({ url }: Resolved): Redirection | undefined {
    return this.redirections.find(({ module }) => module.url === url);
  }

  /** Imports a module by its address. A browser does not say why that failed, and the server or a mock may know. */
  async load(url: string): Promise<Record<string, unknown>> {
    try {
      return await import(url);
    } catch (error) {
      const failed = this.redirections.find(({ made }) => made && 'error' in made)?.made;
      if (error instanceof SyntaxError && failed && 'error' in failed) throw failed.error;
      const isUnfetched = error instanceof TypeError && /dynamically imported module|module script/.test(error.message);
      const problem = isUnfetched && (await call<LoadProblem | undefined>('explain', [url.replace(/#.*/, '')]));
      throw problem ? Object.assign(new Error(problem.reason), problem) : error;
    }
  }

  private async loadActual(module: Resolved): Promise<object> {
    // With a fragment it is the same resource, which the import map does not know.
    const exports = await this.load(module.url + (this.redirectionOf(module) ? '#actual' : ''));
    const whole = exports.default as { __esModule?: boolean };
    return !module.isCommonJs ? exports : whole?.__esModule ? whole : { ...whole, default: whole };
  }

  private async make({ module, mock }: Redirection): Promise<object> {
    const actual = mock && !mock.options.requiresActual ? undefined : await this.loadActual(module);
    const require = (): unknown => {
      if (actual) return actual;
      throw new Error('In a browser, a factory gets the actual module only by a parameter that it declares.');
    };
    const exports = Object(mock ? await mock.factory({ require, import: () => this.loadActual(module) }) : actual);
    if (!module.isCommonJs) return exports;
    return { default: { ...exports, __esModule: true } };
  }

  /** For the server. It runs the mock's factory. */
  namesOfMock(index: number): Promise<string[]> {
    const redirection = this.redirections[index] as Redirection;
    const take = (made: NonNullable<Redirection['made']>): string[] => {
      redirection.made = made;
      return 'exports' in made ? Object.keys(made.exports) : [];
    };
    redirection.making ??= this.make(redirection).then(
      (exports) => take({ exports }),
      (error) => take({ error }),
    );
    return redirection.making;
  }

  /** For the module that the server has made. */
  mockAt(index: number): object | undefined {
    const { made } = this.redirections[index] as Redirection;
    if (made && 'error' in made) throw made.error;
    return made?.exports;
  }

  private addRedirection(module: Resolved): Redirection | undefined {
    const address = `${OWN_PATH}mock/${this.redirections.length}.js`;
    if (redirect(module.url, address) === address)
      return this.redirections[this.redirections.push({ module, mock: undefined }) - 1];
    if (redirect(`${address}?probe`, address) === address) return undefined;
    throw new Error('This browser takes only one import map, so it cannot mock modules. Use a newer version.');
  }

  mock(specifier: string, importer: string, factory: ModuleFactory, options: MockOptions = {}): () => void {
    // Vite refuses any import of a module that does not exist, so there is nothing to replace.
    if (options.isVirtual && !this.lookUp(specifier, importer)) return () => undefined;
    const module = this.find(specifier, importer);
    const redirection = this.redirectionOf(module) ?? this.addRedirection(module);
    if (redirection && !redirection.making) redirection.mock = { factory, options };
    else
      this.onLateMock(
        `'${specifier}' has already been loaded, and a browser cannot replace it. Mock it before its first import.`,
      );
    return () => this.unmock(specifier, importer);
  }

  unmock(specifier: string, importer: string): void {
    const redirection = this.redirectionOf(this.find(specifier, importer));
    if (redirection) redirection.mock = undefined;
  }

  actual(specifier: string, importer: string): ActualModule {
    const require = (): never => {
      throw new Error(`A browser cannot require '${specifier}'.`);
    };
    return { require, import: async () => this.loadActual(this.find(specifier, importer)) };
  }

  async import(specifier: string, importer: string): Promise<object> {
    return this.load(this.find(specifier, importer).url);
  }

  /** Is given each `import()` of the project's modules. */
  track(loading: Promise<unknown>): void {
    const forget = (): unknown => this.pending.delete(loading);
    this.pending.add(loading);
    loading.then(forget, forget);
  }

  async settled(): Promise<void> {
    while (this.pending.size > 0) await NativePromise.allSettled(this.pending).then(nextTurn);
  }

  resolve(specifier: string, importer: string): string {
    return this.find(specifier, importer).file;
  }

  /** A document evaluates each module once. Vitest's `resetModules` does nothing in a browser either. */
  reset(): void {}

  isolate(): never {
    throw new Error('A browser cannot evaluate a module again.');
  }

  patchable(): undefined {}

  bytesOf(): undefined {}
}
