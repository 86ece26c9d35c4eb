// Where an import leads in a Vitest project, if that is not where our own resolver would take it.
import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { isFile, noteExchange } from '../../../../compiler/project/read-text.js';
import { completePath, resolveModule } from '../../../../compiler/project/resolve.js';
import { SafeMap, unpatched } from '../../../engine/index.js';
import type { VitestOptions } from '../options.js';
import { createAliasing } from '../patterns.js';
import type { Untyped } from './file.js';
import type { IsInlined } from './inlined.js';
import { verifyImportByNode, withExtension } from './node-rules.js';
import { answerOf, serverOf, type ViteExchange } from './server-client.js';

type Redirect = (specifier: string, importer: string) => string | undefined;

/** Applies the aliases. For Vite, a path may also count from the project's root, or from its folder of public files. */
export function createUnalias({ aliases, root, assets }: VitestOptions): (specifier: string) => string | undefined {
  const applyAlias = createAliasing(aliases);
  return (specifier) => {
    const aliased = applyAlias(specifier);
    const path = aliased ?? specifier;
    const mayBeRooted = path.startsWith('/') ? !path.startsWith(root) : !!aliased && path.startsWith('./');
    const isIn = (top: string): boolean => !!completePath(join(top, path.replace(/\?.*/s, '')), true);
    const top = mayBeRooted && [root, assets.publicDir ?? root].find(isIn);
    return top ? join(top, path) : aliased;
  };
}

function targetOf(exports: Untyped, conditions: string[]): string | undefined {
  if (typeof exports !== 'object' || !exports) return exports ?? undefined;
  const fitting = Object.keys(exports).filter(
    (key) => /^(\.|\d+|import|default)$/.test(key) || conditions.includes(key),
  );
  return fitting.map((key) => targetOf(exports[key], conditions)).find(Boolean);
}

/** Unlike Node, Vite follows the `exports` of a folder that is imported by its path. */
function exportOfFolder(path: string, conditions: string[]): string | undefined {
  const manifest = join(path, 'package.json');
  const target = !extname(path) && isFile(manifest) && targetOf((readJson(manifest) as Untyped).exports, conditions);
  return target ? join(path, target) : undefined;
}

export function createRedirect(options: VitestOptions, isInlined: IsInlined, ssr: boolean): Redirect {
  const { extensions, server } = options;
  const conditions = options.conditions[ssr ? 'server' : 'window'];
  // The vm pools load external packages themselves, assets included.
  const isByNode = !options.pool.startsWith('vm');
  const unalias = createUnalias(options);
  /** What Vite said of the last import that was looked up. */
  let exchange: ViteExchange | undefined;
  const redirect: Redirect = (specifier, importer) => {
    if (!isInlined(importer, true)) return isByNode ? void verifyImportByNode(specifier, importer) : undefined;
    if (/^(vitest|everycheck)(\/|$)|^chai$/.test(specifier)) return undefined;
    const aliased = unalias(specifier);
    const wanted = aliased ?? specifier;
    if (isBuiltin(wanted)) return aliased;
    const path = wanted.startsWith('.') || isAbsolute(wanted) ? resolve(dirname(importer), wanted) : undefined;
    if (server?.work.plugins || server?.work.resolving) exchange = serverOf().resolve(wanted, importer, ssr);
    return (
      (exchange && answerOf<string | undefined>(exchange)) ??
      (path && extensions && withExtension(path, extensions)) ??
      (path && exportOfFolder(path, ['node', ...conditions])) ??
      // A package that is inlined for its syntax alone may leave extensions out too.
      (isInNodeModules(importer) ? resolveModule(wanted, importer, 'import', conditions) : undefined) ??
      aliased
    );
  };
  // Every test file evaluates the same imports again.
  const known = new SafeMap<string, { target: string | undefined; exchange: ViteExchange | undefined }>();
  return (specifier, importer) => {
    const key = `${importer}\0${specifier}`;
    exchange = undefined;
    const entry = known.get(key) ?? { target: unpatched(() => redirect(specifier, importer)), exchange };
    known.set(key, entry);
    if (entry.exchange) noteExchange(entry.exchange);
    return entry.target;
  };
}
