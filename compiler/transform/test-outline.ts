// The tests and groups that a file spells out, for type tests, which are never run, and for placing type errors.

import { fixedName, type Node, unwrap, walk } from './syntax.js';
import { parseUnit } from './unit.js';

interface Position {
  line: number;
  column: number;
}

export interface OutlinedCall {
  /** `other` is any call that is given a function, which may define a test under another name. */
  kind: 'test' | 'group' | 'other';
  /** A title that is computed stands as it is written. */
  title: string;
  /** The properties between the function's name and the call, such as `skip`. */
  modifiers: string[];
  start: Position;
  /** The line on which its arguments begin. It is later than the start after a table. */
  argumentsLine: number;
  end: Position;
}

const KINDS: Record<string, OutlinedCall['kind']> = { test: 'test', it: 'test', describe: 'group', suite: 'group' };
/** These give another function, which is then called with the title. */
const FACTORIES = /^(each|for|skipIf|runIf|extend)$/;
const DEFINES = /^(skip|only|todo|concurrent|sequential|shuffle|fails|each|for|skipIf|runIf|extend)$/;

/** `test.skip.each(table)` gives test, skip, each. */
function namesOf(given: Node): string[] {
  const node = unwrap(given);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression') return [...namesOf(node.object), fixedName(node.property, node.computed) ?? ''];
  if (node.type === 'TaggedTemplateExpression') return namesOf(node.tag);
  return node.type === 'CallExpression' ? namesOf(node.callee) : [''];
}

/** The calls in source order, so that each comes after those around it. */
export function outlineTests(text: string, file: string): OutlinedCall[] {
  const unit = parseUnit(text, file);
  const positionOf = (start: number): Position => {
    const { line, column } = unit.placeOf({ start });
    return { line, column };
  };
  const calls: OutlinedCall[] = [];
  walk(unit.program, true, (node) => {
    if (node.type !== 'CallExpression') return true;
    const [name = '', ...modifiers] = namesOf(node.callee);
    const [first] = node.arguments;
    const isFactory = unwrap(node.callee).type === 'MemberExpression' && FACTORIES.test(modifiers.at(-1) ?? '');
    const defines =
      !!first && !isFactory && Object.hasOwn(KINDS, name) && modifiers.every((word) => DEFINES.test(word));
    if (!defines && !node.arguments.some(({ type }) => type.endsWith('FunctionExpression'))) return true;
    const written = first ? unit.textOf(first) : '';
    const isText = first?.type === 'Literal' && typeof first.value === 'string';
    calls.push({
      kind: (defines && KINDS[name]) || 'other',
      title: !defines ? '' : isText ? (first.value as string) : written.replace(/^`(.*)`$/s, '$1'),
      modifiers,
      start: positionOf(node.start),
      argumentsLine: positionOf(node.callee.end).line,
      end: positionOf(node.end),
    });
    return true;
  });
  return calls;
}
