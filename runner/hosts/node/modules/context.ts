import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { Bindings, Instance } from './instance.js';
import { namespaceOf } from './namespace.js';
import type { Registry } from './registry.js';
import { followsStyle } from './target.js';

/** What an ES module's generator function is given. */
export class ModuleContext {
  getters: [name: string, get: () => unknown][] = [];
  private importMeta: object | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly instance: Instance,
  ) {}

  bindings(request: number): Bindings {
    return (this.instance.dependencies[request] as Instance).bindings;
  }

  namespace(request: number): object {
    return namespaceOf(this.instance.dependencies[request] as Instance);
  }

  meta(): object {
    this.importMeta ??= this.createMeta();
    return this.importMeta;
  }

  private createMeta(): object {
    const { caches, run } = this.registry;
    const { path, suffix } = this.instance.target;
    const url = pathToFileURL(path).href + suffix;
    const resolve = (specifier: string): string => {
      if (/^(\.|\/|file:)/.test(specifier)) return new URL(specifier, url).href;
      const target = caches.resolver.resolve(run, specifier, path, 'fresh');
      const isFile = target.kind === 'file' || target.kind === 'asset';
      const file = isFile ? target.path : target.kind === 'served' && resolveModule(specifier, path, 'import');
      return file ? pathToFileURL(file).href : target.path;
    };
    const meta = {
      __proto__: null,
      dirname: dirname(path),
      filename: path,
      main: path === run.assignment.file,
      resolve,
      url,
    };
    if (followsStyle(run, caches.style, path)) caches.style.extendMeta?.(meta, path);
    return meta;
  }

  commonJs(): object {
    const { path } = this.instance.target;
    // Programs ask `module.parent` whether they were imported, or are to start.
    const { file } = this.registry.run.assignment;
    const module = { exports: {}, filename: path, parent: path === file ? null : { filename: file } };
    this.instance.commonJs = module;
    return {
      require: createRequire(path),
      module,
      exports: module.exports,
      __filename: path,
      __dirname: dirname(path),
    };
  }
}
