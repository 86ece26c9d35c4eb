// What the plan needs to know of a script: what it imports, and which paths it reads.

import { declaredSpecifierOf, findImports, specifierOf } from './imports.js';
import { fixedName, isTypeOnly, type Node, unwrap, walk } from './syntax.js';
import { parseUnit, type Unit } from './unit.js';

export interface ScriptSummary {
  /** By specifier, the names that it takes. `*` is the whole module. */
  imports: Record<string, string[]>;
  /** The relative paths that are spelled out in calls that read files. */
  readPaths: string[];
}

const READS = /^(readFile|readdir|opendir|readlink|realpath|l?stat|access|exists|createReadStream|readJson)(Sync)?$/;
const JOINS = /^(join|resolve)$/;

function calledName(node: Node): string {
  if (node.type !== 'CallExpression') return '';
  const callee = unwrap(node.callee);
  return (callee.type === 'MemberExpression' ? fixedName(callee.property, callee.computed) : fixedName(callee)) ?? '';
}

/** The path that an expression spells out: a string, `process.cwd()`, or a `join` of such. */
function spelledPath(given: Node): string | undefined {
  const node = unwrap(given);
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (calledName(node) === 'cwd') return '.';
  if (node.type === 'TemplateLiteral') {
    const values = node.expressions.map(spelledPath);
    if (values.includes(undefined)) return undefined;
    return node.quasis.map(({ value }, index) => `${value.cooked}${values[index] ?? ''}`).join('');
  }
  if (node.type !== 'CallExpression' || !JOINS.test(calledName(node))) return undefined;
  const parts = node.arguments.map(spelledPath);
  return parts.includes(undefined) ? undefined : parts.join('/');
}

function readPathsOf({ program }: Unit): string[] {
  const paths = new Set<string>();
  // A test that a path is missing, as in `!existsSync('dist')`, does not need it.
  walk(program, false, (node, _, isNegated) => {
    const [first] = node.type === 'CallExpression' && !isNegated && READS.test(calledName(node)) ? node.arguments : [];
    const path = first && spelledPath(first)?.replace(/^(\.\/+)+/, '');
    if (path && !/^([\\/]|\w+:)/.test(path)) paths.add(path);
    return node.type === 'UnaryExpression' && node.operator === '!';
  });
  return [...paths];
}

function namedImportsOf(unit: Unit): ScriptSummary['imports'] {
  const declared = unit.program.body.filter((statement) => !isTypeOnly(statement)).map(declaredSpecifierOf);
  const names = new Map<string, string[]>();
  for (const literal of [...declared, ...unit.loads.map(specifierOf)])
    if (literal) names.set(fixedName(literal) as string, []);
  for (const { source, name } of findImports(unit).imported) names.get(source)?.push(name);
  // A module that is called at once, exported again or loaded for its effects is taken whole.
  return Object.fromEntries([...names].map(([source, taken]) => [source, taken.length > 0 ? taken : ['*']]));
}

export function summarize(text: string, file: string): ScriptSummary {
  const unit = parseUnit(text, file);
  return { imports: namedImportsOf(unit), readPaths: readPathsOf(unit) };
}
