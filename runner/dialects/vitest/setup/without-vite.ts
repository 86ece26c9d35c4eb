// What can be done for a project that has no Vite, with the programs that we have ourselves.
import { existsSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { readJson } from '../../../../compiler/project/read-json.js';
import { completePath } from '../../../../compiler/project/resolve.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { runEsbuild } from '../../../../compiler/transform/esbuild.js';
import { callHook, pluginsOf } from '../config/configuration.js';
import type { Configuration } from '../config/defaults.js';
import type { Source } from '../config/sources.js';
import type { Compiled, ServerSetup } from '../options.js';
import { matches, patternOf } from '../patterns.js';

function packageFolderOf(name: string, folder: string): string | undefined {
  const path = join(folder, 'node_modules', name);
  if (existsSync(join(path, 'package.json'))) return path;
  return dirname(folder) === folder ? undefined : packageFolderOf(name, dirname(folder));
}

export class WithoutVite {
  private constructor(
    private readonly setup: ServerSetup,
    private readonly configuration: Configuration,
  ) {}

  /** The plugins see the configuration as it was written, and not all that Vite would add. */
  static async start(setup: ServerSetup, { value, origin: { mode } }: Source): Promise<WithoutVite> {
    const plugins = await pluginsOf(value, mode);
    const resolved = { ...value, root: setup.root, mode, command: 'serve', isProduction: false, base: '/', plugins };
    for (const plugin of plugins) await callHook(plugin, 'configResolved', resolved);
    for (const plugin of plugins) await callHook(plugin, 'buildStart', {});
    return new WithoutVite(setup, value);
  }

  /** Hands Vite's option `esbuild` to our own copy of esbuild (Vite's plugins/esbuild.ts). */
  compile(file: string, text: string): Compiled {
    const { esbuild = {} } = this.configuration;
    const { include = /\.(m?ts|[jt]sx)$/, exclude = /\.js$/, drop = [], pure = [], define = {}, tsconfigRaw } = esbuild;
    const isAmong = (patterns: unknown): boolean =>
      ([patterns].flat() as (string | RegExp)[]).some((pattern) => matches(file, patternOf(pattern), this.setup.root));
    if (!isAmong(include) || isAmong(exclude)) return undefined;
    const given = typeof tsconfigRaw === 'string' ? JSON.parse(tsconfigRaw) : tsconfigRaw;
    const compilerOptions = { ...tsconfigOf(file).compilerOptions, ...given?.compilerOptions };
    if (compilerOptions.target === undefined) compilerOptions.useDefineForClassFields ??= false;
    const flags = [
      `--loader=${esbuild.loader ?? extname(file).replace(/^\.[cm]?/, '')}`,
      `--tsconfig-raw=${JSON.stringify({ compilerOptions })}`,
      '--jsx=preserve',
      ...drop.map((what: string) => `--drop:${what}`),
      ...pure.map((name: string) => `--pure:${name}`),
      ...Object.entries(define).map(([name, code]) => `--define:${name}=${code}`),
    ];
    const outcome = runEsbuild(text, flags, true);
    if ('problem' in outcome) throw new Error(`${file}:${outcome.line}: ${outcome.problem}`);
    return outcome;
  }

  /** Applies `mainFields` to a package without `exports`. */
  resolveImport(specifier: string, importer: string, ssr: boolean): string | undefined {
    const { resolve, ssr: forServer } = this.configuration;
    const fields: string[] =
      (ssr && this.setup.origin.release.viteVersion >= 6 ? forServer?.resolve : resolve)?.mainFields ?? [];
    const folder = /^(@[^/]+\/)?[^./][^/]*$/.test(specifier) && packageFolderOf(specifier, dirname(importer));
    if (!folder) return undefined;
    const manifest: Configuration = readJson(join(folder, 'package.json'));
    const entry = fields.map((field) => manifest[field]).find((path) => typeof path === 'string');
    return entry && !manifest.exports ? completePath(join(folder, entry), true) : undefined;
  }
}
