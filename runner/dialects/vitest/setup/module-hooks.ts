// Node's hooks for modules, which give a global set-up what Vite would: aliases, `import.meta.env`, the variables of
// CommonJS, and the named exports of JSON. They serve as asynchronous hooks and as synchronous ones.
import type { LoadFnOutput, LoadHook, ResolveHook } from 'node:module';
import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { loadCompiler } from '../../../../compiler/lazy.js';
import { readText } from '../../../../compiler/project/read-text.js';
import type { Alias } from '../options.js';
import { createAliasing } from '../patterns.js';

const VARIABLES: Record<string, string> = {
  __dirname: 'import.meta.dirname',
  __filename: 'import.meta.filename',
  require: 'process.getBuiltinModule("node:module").createRequire(import.meta.url)',
};

const isProjects = (url = ''): boolean => url.startsWith('file:') && !url.includes('/node_modules/');

let applyAlias: (specifier: string) => string | undefined;

export function initialize(aliases: Alias[]): void {
  applyAlias = createAliasing(aliases);
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const aliased = context.parentURL?.includes('/node_modules/') ? undefined : applyAlias(specifier);
  return next(aliased && isAbsolute(aliased) ? pathToFileURL(aliased).href : (aliased ?? specifier), context);
};

function namedExportsOf(file: string): string {
  const value: unknown = JSON.parse(readText(file));
  const names = value?.constructor === Object ? Object.keys(value).filter((name) => name !== 'default') : [];
  const exportOf = (name: string, index: number): string =>
    `const value${index} = ${JSON.stringify(Reflect.get(value as object, name))};
    export { value${index} as ${JSON.stringify(name)} };`;
  return names.map(exportOf).join('');
}

/** The additions share the module's first line, so that its lines stay. */
function withAdditions(file: string, loaded: LoadFnOutput): LoadFnOutput {
  if (loaded.format !== 'module' || !loaded.source) return loaded;
  const text = Buffer.from(loaded.source as string).toString();
  if (file.endsWith('.json')) return { ...loaded, source: text + namedExportsOf(file) };
  const used = /\b(require|__dirname|__filename)\b/.test(text) ? loadCompiler().commonJsVariablesIn(text, 'a.mjs') : [];
  const declarations = used.flatMap((name) => (VARIABLES[name] ? `const ${name} = ${VARIABLES[name]};` : []));
  return { ...loaded, source: `import.meta.env = process.env;${declarations.join('')}${text.replace(/^#!/, '//')}` };
}

export const load: LoadHook = (url, context, next) => {
  const loaded = next(url, context);
  if (!isProjects(url) || [...(context.conditions ?? [])].includes('require')) return loaded;
  const add = (result: LoadFnOutput): LoadFnOutput => withAdditions(fileURLToPath(url), result);
  return loaded instanceof Promise ? loaded.then(add) : add(loaded);
};
