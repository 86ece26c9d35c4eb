// Writes all of a file's mutants into it at once, each behind a switch. Every line stays where it was.
import { MagicString } from 'magic-string';
import { isFunction, type Node, startsStatement, walk } from '../transform/syntax.js';
import type { Unit } from '../transform/unit.js';
import { type Mutation, needsSemicolon } from './find.js';
import { SWITCH } from './switch-name.js';

/** Each operator of a chain copies the chain, so without a limit the code would grow with the square of its length. */
const MAX_COPY_LENGTH = 400;
const LINE_BREAK = /\s*[\n\r\u2028\u2029]\s*/g;
/** Comments, templates, statements, JSX and continued strings, in all of which a line break may matter. */
const NEEDS_ITS_LINES = /\/\/|[`{]|<\/|\/>|\\$/m;
const LOOP = /^(While|DoWhile|For|ForIn|ForOf)Statement$/;

/** A mutation with the number of its switch. */
export interface Numbered extends Mutation {
  number: number;
}

/** The site of an expression's mutant, with the mutation in it, on one line. Some have no such form. */
function copyOf({ site, start, end, replacement }: Mutation, { text }: Unit): string | undefined {
  const copy = text.slice(site.start, start) + replacement.replace(/^;/, '') + text.slice(end, site.end);
  const flat = copy.replace(LINE_BREAK, ' ');
  // A loop in a copy would not have its turns counted.
  const isFit = flat.length <= MAX_COPY_LENGTH && !/\b(for|while)\b/.test(flat);
  return isFit && (flat === copy || !NEEDS_ITS_LINES.test(copy)) ? flat : undefined;
}

/** Whether a switch can turn a mutant on. If not, it only tells that the place is reached, and the file is compiled anew. */
export function isSwitchable(mutation: Mutation, unit: Unit): boolean {
  const { site, isQuoted } = mutation;
  if (isQuoted) return false;
  // Braces around these would hide them from the other cases.
  if (site.type === 'SwitchCase') return !site.consequent.some(({ type }) => type.endsWith('Declaration'));
  return site.type === 'BlockStatement' || copyOf(mutation, unit) !== undefined;
}

/** The text of a file with switches for these mutants, and with every turn of a loop counted. */
export function instrument(unit: Unit, mutations: Numbered[]): string {
  const edits = new MagicString(unit.text);
  const bySite = new Map<Node, Numbered[]>();
  for (const mutation of mutations) bySite.set(mutation.site, [...(bySite.get(mutation.site) ?? []), mutation]);
  const begun = new Set<Node | undefined>();
  // Outer nodes come first, so what opens goes after theirs, and what closes before.
  const wrap = (start: number, end: number, opening: string, closing: string): unknown =>
    edits.appendRight(start, opening).prependLeft(end, closing);

  function switchStatements(site: Node, statements: Node[], mutation: Numbered): void {
    const first = statements.find((node) => !(node as { directive?: string }).directive);
    const isOn = `${SWITCH}(${mutation.number})`;
    if (!first) return;
    if (!isSwitchable(mutation, unit)) edits.appendRight(first.start, `${isOn};`);
    else if (isFunction(site.parent as Node)) edits.appendRight(first.start, `if(${isOn})return;`);
    else wrap(first.start, (statements.at(-1) as Node).end, `if(!${isOn}){`, '}');
  }

  function switchExpression(site: Node, own: Numbered[]): void {
    const choices = own.map((mutation) => {
      const copy = isSwitchable(mutation, unit) ? copyOf(mutation, unit) : 0;
      return `${SWITCH}(${mutation.number})?(${copy}):`;
    });
    const statement = startsStatement(site);
    const before = !begun.has(statement) && needsSemicolon(site, unit) ? ';' : '';
    const after = statement && statement === site.parent && statement.end === site.end ? ';' : '';
    begun.add(statement);
    wrap(site.start, site.end, `${before}(${choices.join('')}(`, `))${after}`);
  }

  walk(unit.program, true, (node, parent) => {
    if (LOOP.test(parent.type) && (parent as { body?: Node }).body === node)
      wrap(node.start, node.end, `{${SWITCH}(0);`, '}');
    const own = bySite.get(node);
    const statements = node.type === 'BlockStatement' ? node.body : node.type === 'SwitchCase' && node.consequent;
    if (!own) return true;
    if (statements) switchStatements(node, statements, own[0] as Numbered);
    else switchExpression(node, own);
    return true;
  });
  return edits.toString();
}
