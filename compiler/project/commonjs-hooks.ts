import Module from 'node:module';

/** A module as Node's CommonJS loader sees it. */
export interface CommonJsModule extends NodeJS.Module {
  _compile(code: string, file: string, format?: string): unknown;
}

type Handler = (module: CommonJsModule, file: string) => unknown;

/** The parts of Node's CommonJS loader that tools hook. Node 20 offers no documented way. */
export const commonJsLoader = Module as unknown as {
  _cache: Record<string, NodeJS.Module | undefined>;
  _pathCache: Record<string, string>;
  _extensions: Record<string, Handler>;
  _load(specifier: string, parent: NodeJS.Module | undefined, isMain?: boolean): unknown;
  _resolveLookupPaths(specifier: string, parent: NodeJS.Module): string[] | null;
  wrap: unknown;
  wrapper: string[];
  _resolveFilename(specifier: string, parent: NodeJS.Module | undefined, ...rest: unknown[]): string;
};

const handlers = new WeakSet<Handler>();

/** The extensions that `require` would try if `hookRequire` had added none. */
export function extensionsOfNode(): string[] {
  const isAdded = ([extension, handler]: [string, Handler]): boolean => extension !== '.js' && handlers.has(handler);
  return Object.entries(commonJsLoader._extensions).flatMap((entry) => (isAdded(entry) ? [] : entry[0]));
}

/**
 * Teaches `require` to load scripts through `load`, which returns false for a file that it leaves to Node,
 * and to ask `resolve` about a specifier before Node does.
 */
export function hookRequire(
  load: (module: CommonJsModule, file: string) => boolean,
  resolve: (specifier: string, importer: string) => string | undefined,
): void {
  const loadJavaScript = commonJsLoader._extensions['.js'] as Handler;
  const handler: Handler = (module, file) => load(module, file) || loadJavaScript(module, file);
  handlers.add(handler);
  // Node sends any extension that it does not know, .cjs and .mjs among them, to the handler for .js.
  for (const extension of ['.js', '.ts', '.tsx', '.cts', '.mts', '.jsx'])
    commonJsLoader._extensions[extension] = handler;

  const resolveFilename = commonJsLoader._resolveFilename;
  commonJsLoader._resolveFilename = function (specifier, parent, ...rest) {
    const hasOwnPaths = (rest[1] as { paths?: unknown } | undefined)?.paths;
    const found =
      parent?.filename && !hasOwnPaths && !Module.isBuiltin(specifier) && resolve(specifier, parent.filename);
    return found || resolveFilename.call(this, specifier, parent, ...rest);
  };
}
