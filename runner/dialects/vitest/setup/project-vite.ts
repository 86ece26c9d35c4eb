// The project's own Vite, set up as Vitest does it (node/plugins/index.ts).
import { readFileSync } from 'node:fs';
import { basename, extname, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isFile } from '../../../../compiler/project/read-text.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { hashText } from '../../../protocol/hash.js';
import { scopedClassName } from '../class-names.js';
import { USUAL_CONDITIONS } from '../config/conditions.js';
import { MODULE_HOOKS, pluginsOf } from '../config/configuration.js';
import { type Configuration, mergeConfig } from '../config/defaults.js';
import type { Source } from '../config/sources.js';
import type { Compiled, ServerSetup } from '../options.js';

const STYLE_SHEET = /\.(css|scss|sass|less|styl|stylus|pcss|postcss)($|[?&])/;
/** These of Vite's own plugins would rewrite imports and variables for a page. */
const FOR_BROWSERS = /^vite:(import-analysis|client-inject|worker-import-meta-url|asset-import-meta-url)$/;

const NAME_PLACEHOLDER = `$\{String(name)}`;

/** What Vitest adds to a project's configuration. */
function additionsOf({ test = {} }: Configuration, { root, origin: { release } }: ServerSetup): Configuration {
  const resolve = { mainFields: [], conditions: release.viteVersion < 6 ? ['node'] : USUAL_CONDITIONS };
  const strategy = test.css?.modules?.classNameStrategy ?? 'stable';
  const generateScopedName = (name: string, file: string): string =>
    strategy === 'stable' ? scopedClassName(name, file, root, release.version) : name;
  return {
    resolve: { ...resolve, alias: test.alias },
    ssr: release.viteVersion < 6 ? undefined : { resolve },
    css: strategy === 'scoped' ? undefined : { modules: { generateScopedName } },
  };
}

export class ProjectVite {
  /** The ids of the modules that are no files, by the files that were written for them. */
  private readonly madeUp = new Map<string, string>();
  /** Each worker asks for the same files. */
  private readonly compiled = new Map<string, Promise<Compiled>>();
  /** Whether one of the project's plugins has answered, as against Vite's own. If none has, our loader does the same. */
  private hasAnswered = false;
  private server: Configuration = {};

  private constructor(
    private readonly setup: ServerSetup,
    private readonly vite: Configuration,
  ) {}

  static async start(setup: ServerSetup, { value, origin: { mode } }: Source): Promise<ProjectVite> {
    const made = new ProjectVite(setup, await import(pathToFileURL(setup.vite as string).href));
    made.server = await made.vite.createServer({
      ...mergeConfig(value, additionsOf(value, setup)),
      test: { ...value.test },
      root: setup.root,
      mode,
      configFile: false,
      logLevel: 'error',
      appType: 'custom',
      // The worker has these as globals.
      define: undefined,
      cacheDir: join(setup.folder, 'cache'),
      server: { middlewareMode: true, hmr: false, ws: false, watch: null, preTransformRequests: false },
      optimizeDeps: { noDiscovery: true, include: [] },
      plugins: (await pluginsOf(value, mode)).map((plugin) => made.observe(plugin)),
    });
    for (const plugin of made.server.config.plugins)
      if (FOR_BROWSERS.test(plugin.name)) plugin.transform = () => undefined;
    return made;
  }

  /** Has a plugin's hooks set `hasAnswered`. */
  private observe(plugin: Configuration): Configuration {
    const note = (): void => {
      this.hasAnswered = true;
    };
    for (const name of MODULE_HOOKS.filter((hook) => plugin[hook])) {
      const hook = plugin[name];
      const handler = async function (this: unknown, ...given: unknown[]): Promise<unknown> {
        const result = await (hook.handler ?? hook).apply(this, given);
        if (result && (name !== 'transform' || (result.code ?? result) !== given[0])) note();
        return result;
      };
      plugin[name] = hook.handler ? { ...hook, handler } : handler;
    }
    return plugin;
  }

  private async transform(id: string, ssr: boolean, given?: string): Promise<Compiled> {
    const container = this.server.pluginContainer;
    this.hasAnswered = false;
    const loaded = await container.load(id, { ssr });
    const file = id.replace(/\?.*/s, '');
    if (!loaded && given === undefined && !isFile(file)) throw new Error(`No plugin loads ${id}`);
    const text = loaded?.code ?? loaded ?? given ?? readFileSync(file, 'utf8');
    const { code, map } = await container.transform(text, id, { ssr });
    const isWanted = this.hasAnswered || (this.setup.work.compiling && code !== text);
    return isWanted ? { code, mappings: map?.mappings } : undefined;
  }

  /** A file's code, if our own compiler might make something else of it. */
  compile(file: string, text: string, ssr: boolean): Promise<Compiled> | undefined {
    if (this.madeUp.has(file) || STYLE_SHEET.test(file) || /^\.(json|node|wasm)$/.test(extname(file))) return undefined;
    const id = file.replaceAll('\\', '/');
    const key = `${ssr} ${id}\0${text}`;
    if (!this.compiled.has(key)) this.compiled.set(key, this.transform(id, ssr, text));
    return this.compiled.get(key);
  }

  /** A style sheet as plain CSS, with the names of its classes if it is a module. */
  async styleOf(file: string): Promise<{ css: string; classes: unknown }> {
    const { code, modules } = await this.vite.preprocessCSS(readFileSync(file, 'utf8'), file, this.server.config);
    return { css: code, classes: modules };
  }

  /** The module for a style sheet that is part of another file, such as a Vue component (node/plugins/cssEnabler.ts). */
  private async embeddedStyleOf(id: string): Promise<string> {
    const { root, origin } = this.setup;
    const { css } = this.server.config.test;
    const isAmong = (patterns: RegExp[] = []): boolean => [patterns].flat().some((pattern) => pattern.test(id));
    const container = this.server.pluginContainer;
    if (css === true || (isAmong(css?.include) && !isAmong(css.exclude))) {
      const codeOf = async (asked: string): Promise<string> => {
        const loaded = await container.load(asked, { ssr: true });
        return (await container.transform(loaded?.code ?? loaded ?? '', asked, { ssr: true })).code;
      };
      const text = (await codeOf(id.replace('?', '?inline&'))).replace('export default', 'const __css =');
      const add =
        "globalThis.document?.head.append(Object.assign(document.createElement('style'), { textContent: __css }))";
      return `${text};${add};\n${await codeOf(id)}`;
    }
    if (!/\.module\.\w+$/.test(id)) return "export default '';";
    const isScoped = css?.modules?.classNameStrategy !== 'non-scoped';
    const name = isScoped ? scopedClassName(NAME_PLACEHOLDER, id, root, origin.release.version) : NAME_PLACEHOLDER;
    return `export default new Proxy(Object.create(null), { get: (_, name) => \`${name}\` });`;
  }

  /** Writes a module that is no file, and gives its path. */
  private async writeModule(id: string, ssr: boolean): Promise<string | undefined> {
    const code = STYLE_SHEET.test(id) ? await this.embeddedStyleOf(id) : (await this.transform(id, ssr))?.code;
    if (code === undefined) return undefined;
    const name = `${basename(id).replace(/\W+/g, '-').slice(0, 40)}-${hashText(id + code)}.mjs`;
    const file = join(this.setup.folder, name);
    // What is there may be damaged.
    if (!isFile(file) || readFileSync(file, 'utf8') !== code) writeAtomically(file, code);
    this.madeUp.set(file, id);
    return file;
  }

  /** The file that an import leads to, if our own resolver might find another. */
  async resolveImport(specifier: string, importer: string, ssr: boolean): Promise<string | undefined> {
    this.hasAnswered = false;
    const resolved = await this.server.pluginContainer
      .resolveId(specifier, this.madeUp.get(importer) ?? importer, { ssr })
      .catch(() => undefined);
    const id: string | undefined = resolved?.external ? undefined : resolved?.id;
    if (!id || /\?(raw|url|inline)$/.test(id)) return undefined;
    const isDecided = this.hasAnswered || (this.madeUp.has(importer) && specifier.startsWith('.'));
    if (isAbsolute(id) && isFile(id)) return isDecided || this.setup.work.resolving ? id : undefined;
    return isDecided || (id.includes('?') && !id.includes('node_modules')) ? this.writeModule(id, ssr) : undefined;
  }
}
