import { MagicString } from 'magic-string';
import { type ParseResult, type ParserOptions, parseSync } from 'oxc-parser';
import type { Place } from '../../src/failure/place.js';
import { createLocator } from './lines.js';
import { DEEPEST_NESTING, findExcessNesting, LINKS_TO_A_LEVEL } from './nesting.js';
import { type Analysis, analyse } from './scope.js';
import { SourceError } from './source-error.js';
import type { Node, NodeOf } from './syntax.js';

export type Language = 'js' | 'jsx' | 'ts' | 'tsx';

/** A parsed file, with the edits that the passes make to it. */
export interface Unit extends Analysis {
  text: string;
  language: Language;
  program: NodeOf<'Program'>;
  hasModuleSyntax: boolean;
  edits: MagicString;
  placeOf(node: { start: number }): Place;
  textOf(node: Node): string;
}

function languageOf(file: string): Language {
  if (/\.[cm]?ts$/.test(file)) return 'ts';
  return file.endsWith('.tsx') ? 'tsx' : file.endsWith('.jsx') ? 'jsx' : 'js';
}

interface ParseOptions {
  language?: Language;
  /** The `type` of the nearest package.json, without which `await (x)` at the top level would be a call. */
  packageType?: string | undefined;
  /** Whether the compiler made the text, from one whose nesting it has already allowed. */
  isOutput?: boolean;
}

/** Parses and analyses `text`. `file` is the name that places are reported under. */
export function parseUnit(
  text: string,
  file: string,
  { language = languageOf(file), packageType, isOutput }: ParseOptions = {},
): Unit {
  let locate: ReturnType<typeof createLocator> | undefined;
  const placeOf = ({ start }: { start: number }): Place => {
    locate ??= createLocator(text);
    const { line, column } = locate(start);
    return { file, line, column };
  };
  const excess = isOutput ? undefined : findExcessNesting(text, language);
  if (excess !== undefined) {
    const limit = `${DEEPEST_NESTING} levels, or ${DEEPEST_NESTING * LINKS_TO_A_LEVEL} links of a chain`;
    throw new SourceError(`this is nested too deeply to compile: the limit is ${limit}`, placeOf({ start: excess }));
  }
  const parse = (options: ParserOptions): ParseResult => parseSync(file, text, options);
  const isOnlyModule = /\.m[jt]s$/.test(file);
  const sourceType = isOnlyModule || (packageType === 'module' && !/\.c[jt]s$/.test(file)) ? 'module' : 'unambiguous';

  // V8 sees a module only as the body of a function, where less is forbidden.
  const isStrictModule = sourceType === 'module' && language === 'js' && !isOutput;
  let result = parse({ lang: language, sourceType, showSemanticErrors: isStrictModule });
  const [error] = result.errors;
  if (error) {
    // CommonJS may return at the top level, and many projects keep JSX in .js files.
    const alternatives: ParserOptions[] = sourceType === 'module' ? [] : [{ lang: language, sourceType: 'commonjs' }];
    if (language === 'js') alternatives.push({ lang: 'jsx', sourceType, showSemanticErrors: isStrictModule });
    const found = alternatives.find((options) => parse(options).errors.length === 0);
    const reason = /binary/.test(error.message) ? 'this is not UTF-8 text; save the file as UTF-8' : error.message;
    // Of a name that is declared twice, the second place is the fault.
    const labels = /already been declared/.test(error.message) ? error.labels.toReversed() : error.labels;
    const [label = { start: Math.max(0, text.indexOf('\ufffd')) }] = labels;
    if (!found) throw new SourceError(reason, placeOf(label));
    language = found.lang as Language;
    result = parse(found);
  }
  const { program } = result;
  const analysis = analyse(program);
  return {
    ...analysis,
    text,
    language,
    program,
    hasModuleSyntax:
      analysis.awaitsAtTopLevel ||
      analysis.importMetas.length > 0 ||
      program.body.some(({ type }) => type === 'ImportDeclaration' || type.startsWith('Export')),
    edits: new MagicString(text),
    placeOf,
    textOf: (node) => text.slice(node.start, node.end),
  };
}

/** Inserts a statement ahead of a body's own, leaving its directives and leading comments first. */
export function insertStatement(unit: Unit, body: Node, statement: string): void {
  const statements = (body as NodeOf<'BlockStatement'>).body;
  const first = statements.find((node) => !(node as { directive?: string }).directive);
  if (first) unit.edits.appendLeft(first.start, statement);
}
