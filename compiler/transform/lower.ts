import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type TransformOptions, transformSync } from 'oxc-transform';
import type { CompilerOptions } from '../project/tsconfig.js';
import type { Format } from './format.js';
import { refuseUnfaithfulNamespaces } from './namespaces.js';
import { SourceError } from './source-error.js';
import { lowerWithDecorators } from './standard-decorators.js';
import { type Node, PREFIX } from './syntax.js';
import type { Unit } from './unit.js';

export interface Lowered {
  code: string;
  mappings: string | undefined;
}

/** As long as the compiler's `babelHelpers`, which it replaces, so that the source map stays true. */
const HELPERS = `${PREFIX}tools()`;

function hasClassicJsx({ jsx, jsxFactory }: CompilerOptions): boolean {
  return jsx === 'react' || (!!jsxFactory && !jsx?.startsWith('react-jsx'));
}

function jsxOptions(options: CompilerOptions): TransformOptions['jsx'] {
  const { jsxFactory, jsxFragmentFactory, jsxImportSource } = options;
  return hasClassicJsx(options)
    ? { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
    : { runtime: 'automatic', importSource: jsxImportSource };
}

/** oxc puts an exported or imported enum itself into metadata, where `tsc` puts the type of its members. */
const METADATA_HELPER = `const typeOf = (type) => {
  if (typeof type !== 'object' || !type) return type;
  const members = Object.keys(type).filter((key) => Number.isNaN(+key)).map((key) => typeof type[key]);
  const isAll = (kind) => members.length > 0 && members.every((member) => member === kind);
  return isAll('string') ? String : isAll('number') ? Number : Object;
};
module.exports = (key, type) => Reflect.metadata?.(key, key === 'design:paramtypes' ? type.map(typeOf) : typeOf(type));`;

/** The compiler's helpers as a hoisted function, so that the output needs no package to run. */
function helperSource(names: string[]): string {
  const require = createRequire(import.meta.url);
  const entries = names.map((name) => {
    const source =
      name === 'decorateMetadata'
        ? METADATA_HELPER
        : readFileSync(require.resolve(`@oxc-project/runtime/helpers/${name}`), 'utf8');
    return `${name}: ((module) => {\n${source}\nreturn module.exports;\n})({})`;
  });
  return `\nfunction ${HELPERS} {\nreturn { ${entries.join(',\n')} };\n}\n`;
}

/** Turns the edited text of a unit into JavaScript that Node 20 runs. */
export function lower(unit: Unit, text: string, format: Format, options: CompilerOptions, sourceMap: boolean): Lowered {
  const definesFields = options.useDefineForClassFields ?? !/^es(3|5|6|201\d|202[01])$/.test(options.target ?? '');
  if (unit.decorators.length > 0 && !options.experimentalDecorators) {
    const reason = "this project's compiler leaves a standard decorator as it is, and Node cannot run one";
    if (options.keepsStandardDecorators) throw new SourceError(reason, unit.placeOf(unit.decorators[0] as Node));
    const jsx = hasClassicJsx(options) ? 'react' : 'react-jsx';
    return lowerWithDecorators(unit, text, { ...options, jsx, useDefineForClassFields: definesFields }, sourceMap);
  }
  refuseUnfaithfulNamespaces(unit);
  const { file } = unit.placeOf(unit.program);
  const result = transformSync(file, text, {
    lang: unit.language,
    sourceType: unit.hasModuleSyntax ? 'module' : format,
    target: 'node20.19',
    sourcemap: sourceMap,
    jsx: jsxOptions(options),
    helpers: { mode: 'External' as never },
    decorator: {
      // Only this mode lowers `accessor`, and decorators of the other kind are dealt with above.
      legacy: true,
      emitDecoratorMetadata: options.emitDecoratorMetadata,
      strictNullChecks: options.strictNullChecks ?? options.strict,
    },
    assumptions: { setPublicClassFields: !definesFields },
    typescript: {
      onlyRemoveTypeImports: options.verbatimModuleSyntax,
      removeClassFieldsWithoutInitializer: !definesFields || options.dropsUninitializedFields,
      jsxPragma: options.jsxFactory,
      jsxPragmaFrag: options.jsxFragmentFactory,
    },
  });
  const error = result.errors.find(({ severity }) => String(severity) === 'Error');
  if (error) {
    // Edits add no lines ahead of code, so the line holds; the offset counts bytes of the edited text.
    const line = Buffer.from(text)
      .subarray(0, error.labels[0]?.start ?? 0)
      .toString()
      .split('\n').length;
    throw new SourceError(error.message, { file, line, column: 1 });
  }
  const helpers = Object.keys(result.helpersUsed);
  const calls = new RegExp(`\\bbabelHelpers(?=\\.(?:${helpers.join('|')})\\()`, 'g');
  const code = helpers.length > 0 ? result.code.replace(calls, HELPERS) + helperSource(helpers) : result.code;
  return { code, mappings: result.map?.mappings };
}
