// The project's modules, as its Vite serves them to a page.
import { extname, isAbsolute, posix } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { DevEnvironment, EnvironmentModuleNode, ViteDevServer } from 'vite';
import { relativePath } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { type LoadProblem, OWN_PATH, type Resolved } from '../protocol.js';
import { bundlePackages, keepBundles } from './packages.js';
import type { StartedVite } from './start-vite.js';

/** Vite marks an import of any other kind of file with `?import` (plugins/importAnalysis.ts). */
const SCRIPT_OR_STYLE =
  /^(\.([jt]sx?|m[jt]s|vue|marko|svelte|astro|imba|mdx|p?css|postcss|less|s[ac]ss|styl(us)?|sss))?$/;

/** An address as Vite's graph of modules has it. */
const plainUrlOf = (url: string): string =>
  url
    .replace(/^\/@id\//, '')
    .replace('__x00__', '\0')
    .replace(/([?&])import(&|$)/, '$1')
    .replace(/[?&]$/, '');

export const fileOfId = (id: string): string => id.replace(/\?.*/s, '');

export class Project {
  readonly server: ViteDevServer;
  private readonly client: DevEnvironment;
  /** By the address of the module that could not be compiled. */
  private readonly problems = new Map<string, LoadProblem>();

  /** `root` is what the paths in reports count from. */
  constructor(
    private readonly started: StartedVite,
    private readonly root: string,
  ) {
    this.server = started.server;
    this.client = started.server.environments.client;
  }

  /** Compiles these files and all that they import, and bundles the packages among that. */
  async prepare(files: string[]): Promise<void> {
    const { vite, bundleAlone } = this.started;
    await bundlePackages(this.client, async () => {
      this.problems.clear();
      await this.crawl(await Promise.all(files.map((file) => this.urlOfFile(file))));
    });
    keepBundles(vite, this.client, bundleAlone);
  }

  private urlOfId(id: string): string {
    const { root } = this.server.config;
    const file = fileOfId(id);
    const isOnDisk = isAbsolute(file) && (isFile(file) || this.client.depsOptimizer?.isOptimizedDepFile(file));
    const elsewhere = isOnDisk
      ? posix.join('/@fs', id)
      : id.startsWith('/')
        ? id
        : `/@id/${id.replace('\0', '__x00__')}`;
    const url = id.startsWith(`${root}/`) ? id.slice(root.length) : elsewhere;
    return SCRIPT_OR_STYLE.test(extname(file)) ? url : url.replace(/\?|$/, (mark) => (mark ? '?import&' : '?import'));
  }

  async resolve(specifier: string, importer: string): Promise<Resolved | undefined> {
    const { id } = (await this.client.pluginContainer.resolveId(specifier, importer)) ?? {};
    if (!id) return undefined;
    const bundled = this.client.depsOptimizer?.metadata.depInfoList.find(({ file }) => file === fileOfId(id));
    return { file: fileOfId(id), url: this.urlOfId(id), isCommonJs: !!bundled?.needsInterop };
  }

  async urlOfFile(file: string): Promise<string> {
    const path = this.started.vite.normalizePath(file);
    return (await this.resolve(path, path))?.url ?? this.urlOfId(path);
  }

  /** The address of a package's bundle, if it is among these modules. */
  urlOfPackage(name: string, modules: EnvironmentModuleNode[]): string | undefined {
    const bundle = this.client.depsOptimizer?.metadata.optimized[name]?.file;
    return modules.find(({ file }) => file === bundle)?.url;
  }

  private problemOf(thrown: unknown, url: string): LoadProblem {
    const { message = String(thrown), reason, place, loc, id = url, errors } = Object(thrown);
    if (reason && place) return { reason, place };
    const file = relativePath(this.root, fileOfId(loc?.file ?? id));
    const { line, column = 0 } = loc ?? errors?.[0]?.loc ?? {};
    return { reason: stripVTControlCharacters(message), place: line && { file, line, column: column + 1 } };
  }

  async moduleAt(url: string): Promise<EnvironmentModuleNode | undefined> {
    return this.client.moduleGraph.getModuleByUrl(plainUrlOf(url));
  }

  /** Compiles one module, and says why not if it cannot. */
  async compile(address: string): Promise<LoadProblem | undefined> {
    const url = plainUrlOf(address);
    if (!this.problems.has(url))
      await this.client.transformRequest(url).catch((thrown) => this.problems.set(url, this.problemOf(thrown, url)));
    return this.problems.get(url);
  }

  /** Compiles the modules at these addresses and all that they import. It gives them, with the bundles that they import. */
  async crawl(urls: string[]): Promise<EnvironmentModuleNode[]> {
    const found = new Map<string, EnvironmentModuleNode | undefined>();
    const visit = async (url: string, known?: EnvironmentModuleNode): Promise<void> => {
      if (found.has(url) || url.startsWith(OWN_PATH) || url.startsWith('/@vite/')) return;
      found.set(url, known);
      if (known?.type === 'asset' || (known?.file && this.client.depsOptimizer?.isOptimizedDepFile(known.file))) return;
      if (!known?.transformResult) await this.compile(url);
      const module = known ?? (await this.moduleAt(url));
      found.set(url, module);
      await Promise.all([...(module?.importedModules ?? [])].map((inner) => visit(inner.url, inner)));
    };
    await Promise.all(urls.map((url) => visit(plainUrlOf(url))));
    return [...found.values()].filter((module) => module !== undefined);
  }

  /** A browser says only that an import has failed. This finds the module that is at fault. */
  async explain(url: string): Promise<LoadProblem | undefined> {
    const urls = [plainUrlOf(url), ...(await this.crawl([url])).map((module) => module.url)];
    const [reported] = this.started.errors;
    const problem = urls.map((each) => this.problems.get(each)).find(Boolean);
    return problem ?? (reported ? { reason: stripVTControlCharacters(reported) } : undefined);
  }

  async mappingsAt(url: string): Promise<string | undefined> {
    return (await this.moduleAt(url))?.transformResult?.map?.mappings || undefined;
  }

  /** Whether a page may read a file: one in the project or its packages, and not such as `.env`. */
  allows(file: string): boolean {
    const { vite } = this.started;
    return vite.isFileLoadingAllowed(this.client.config, vite.normalizePath(file));
  }
}
