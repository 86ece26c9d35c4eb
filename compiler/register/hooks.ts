// The hooks for ES modules. They serve as Node's asynchronous hooks, and as the synchronous ones that replace those.

import { isBuiltin, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isTypeScript } from '../project/paths.js';
import { readText } from '../project/read-text.js';
import { resolveByCustomConditions, resolveInProject, resolveModule } from '../project/resolve.js';
import { describeUnbuiltPackage } from '../project/unbuilt-package.js';
import { commonJsFacade } from './commonjs-facade.js';
import { compileForNode, isForeign, mayMixModules, reportWarnings } from './compile-for-node.js';

/** Synchronous hooks also see `require`, which has hooks of its own here. */
function isRequired({ conditions }: { conditions?: Iterable<string> }): boolean {
  return [...(conditions ?? [])].includes('require');
}

/** The specifiers that no module imported: the program, which must stay `require.main`. */
const entries = new Set<string>();

export const resolve: ResolveHook = (specifier, context, next) => {
  const importer = context.parentURL?.startsWith('file:') ? fileURLToPath(context.parentURL) : undefined;
  if (!context.parentURL) entries.add(specifier);
  if (!importer || isRequired(context) || isBuiltin(specifier) || isForeign(importer)) return next(specifier, context);
  const resolved = (file: string) => ({ url: pathToFileURL(file).href, shortCircuit: true });
  const inProject = resolveInProject(specifier, importer) ?? resolveByCustomConditions(specifier, importer, 'import');
  if (inProject) return resolved(inProject);
  const findSource = (error: unknown) => {
    // `imports` and `exports` may name a .js file whose source is .ts.
    const source = resolveModule(specifier, importer, 'import');
    if (source) return resolved(source);
    const unbuilt = describeUnbuiltPackage(specifier, importer);
    if (!unbuilt) throw error;
    throw Object.assign(new Error(`Cannot import '${specifier}': ${unbuilt}`), { code: 'ERR_MODULE_NOT_FOUND' });
  };
  try {
    const result = next(specifier, context);
    return result instanceof Promise ? result.catch(findSource) : result;
  } catch (error) {
    return findSource(error);
  }
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith('file:') || isRequired(context)) return next(url, context);
  const file = fileURLToPath(url);
  // TypeScript imports JSON without the attribute that Node asks for.
  if (file.endsWith('.json') && !context.importAttributes?.type) {
    return {
      format: 'module',
      source: `export default JSON.parse(${JSON.stringify(readText(file))});`,
      shortCircuit: true,
    };
  }
  const compiled = compileForNode(file);
  if (!compiled) return next(url, context);
  if (
    compiled.format === 'commonjs' &&
    (isTypeScript(file) || mayMixModules(file, readText(file))) &&
    !entries.has(url)
  ) {
    return { format: 'module', source: commonJsFacade(file), shortCircuit: true };
  }
  // Without a source, Node hands CommonJS to `require`, with its full API, and the hook there compiles it.
  if (compiled.format === 'commonjs') return { format: 'commonjs', shortCircuit: true };
  reportWarnings(compiled);
  return { format: 'module', source: compiled.code, shortCircuit: true };
};
