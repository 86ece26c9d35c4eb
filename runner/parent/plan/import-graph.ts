import { isBuiltin } from 'node:module';
import { extname } from 'node:path';
import { loadCompiler } from '../../../compiler/lazy.js';
import { isInNodeModules, isScript, relativePath } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import { resolveModule } from '../../../compiler/project/resolve.js';

export interface GraphNode {
  /** What it imports, with the file of the project that each specifier means. */
  imports: { specifier: string; file: string | undefined }[];
  /** Whether those are all, and all were found. */
  isComplete: boolean;
  importers: string[];
}

const SERVED = /^(everycheck(-core)?(\/|$)|(mocha|vitest|@jest\/globals)$)/;
const KINDS = ['import', 'require'] as const;

function readImports(importer: string, root: string): Omit<GraphNode, 'importers'> {
  // Node takes a file without an extension for a script.
  const isBare = extname(importer) === '';
  if (!isScript(importer) && !isBare) return { imports: [], isComplete: true };
  try {
    let { specifiers, isComplete } = loadCompiler().importsOf(readText(importer), isBare ? `${importer}.js` : importer);
    const imports = specifiers.flatMap((specifier): GraphNode['imports'] => {
      // The worker supplies these itself.
      if (isBuiltin(specifier) || SERVED.test(specifier)) return [{ specifier, file: undefined }];
      // A package.json may name one file for each kind, and a compiler may turn one kind into the other.
      const files = new Set(KINDS.flatMap((kind) => resolveModule(specifier, importer, kind) ?? []));
      isComplete &&= files.size > 0;
      const own = [...files].filter((file) => !isInNodeModules(relativePath(root, file)));
      return (own.length > 0 ? own : [undefined]).map((file) => ({ specifier, file }));
    });
    return { imports, isComplete };
  } catch {
    return { imports: [], isComplete: false };
  }
}

/** The project's files that some entries import, at any remove. */
export class ImportGraph {
  readonly nodes = new Map<string, GraphNode>();

  constructor(entries: string[], root: string) {
    const add = (file: string): GraphNode => {
      const node = this.nodes.get(file) ?? { ...readImports(file, root), importers: [] };
      this.nodes.set(file, node);
      return node;
    };
    for (const entry of entries) add(entry);
    for (const [importer, { imports }] of this.nodes)
      for (const { file } of imports) if (file) add(file).importers.push(importer);
  }

  /** These files, and all that import one of them. */
  reachedFrom(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) for (const importer of this.nodes.get(file)?.importers ?? []) reached.add(importer);
    return reached;
  }
}
