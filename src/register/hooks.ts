// Node runs these on a thread of its own, for ES modules.
import { isBuiltin, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readText } from '../project/read-text.js';
import { resolveInProject, resolveModule } from '../project/resolve.js';
import { compileForNode, isForeign, reportWarnings } from './compile-for-node.js';

export const resolve: ResolveHook = async (specifier, context, next) => {
  const importer = context.parentURL?.startsWith('file:') ? fileURLToPath(context.parentURL) : undefined;
  if (!importer || isBuiltin(specifier) || isForeign(importer)) return next(specifier, context);
  const resolved = (file: string) => ({ url: pathToFileURL(file).href, shortCircuit: true });
  const inProject = resolveInProject(specifier, importer);
  if (inProject) return resolved(inProject);
  try {
    return await next(specifier, context);
  } catch (error) {
    // `imports` and `exports` may name a .js file whose source is .ts.
    const source = resolveModule(specifier, importer, 'import');
    if (source) return resolved(source);
    throw error;
  }
};

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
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
  // Without a source, Node hands CommonJS to `require`, with its full API, and the hook there compiles it.
  if (compiled.format === 'commonjs') return { format: 'commonjs', shortCircuit: true };
  reportWarnings(compiled);
  return { format: 'module', source: compiled.code, shortCircuit: true };
};
