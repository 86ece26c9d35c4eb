// The mutation operators: what each kind of node can be replaced with. The kinds have Stryker's names, which its comments and reports use.
import {
  declaredIn,
  eagerNodes,
  fixedName,
  isComparison,
  isFunction,
  type Node,
  type NodeOf,
  siblingsOf,
  withWrappers,
} from '../transform/syntax.js';
import type { Unit } from '../transform/unit.js';
import { constantsFor } from './conditions.js';
import { otherPatterns } from './patterns.js';

/** Another text for a node. */
export type Replacement = [kind: string, replacement: string];

const FILLER = '"mutated"';

// biome-ignore format: a table
const OPERATORS: Record<string, string[]> = {
  '+': ['-'], '-': ['+'], '*': ['/'], '/': ['*'], '%': ['*'],
  '<': ['<=', '>='], '<=': ['<', '>'], '>': ['>=', '<='], '>=': ['>', '<'],
  '==': ['!='], '!=': ['=='], '===': ['!=='], '!==': ['==='],
  '&&': ['||'], '||': ['&&'], '??': ['&&'],
  '+=': ['-='], '-=': ['+='], '*=': ['/='], '/=': ['*='], '%=': ['*='], '<<=': ['>>='], '>>=': ['<<='],
  '&=': ['|='], '|=': ['&='], '&&=': ['||='], '||=': ['&&='], '??=': ['&&='],
};

const OPPOSITE_METHODS = new Map(
  [
    'startsWith endsWith',
    'every some',
    'min max',
    'trimStart trimEnd',
    'toLowerCase toUpperCase',
    'toLocaleLowerCase toLocaleUpperCase',
  ].flatMap((pair) => [pair.split(' '), pair.split(' ').reverse()] as [string, string][]),
);
const DROPPED_METHODS = /^(charAt|filter|reverse|slice|sort|substr|substring|trim)$/;
/** Functions that give back their one argument, adjusted. */
const DROPPED_FUNCTIONS = /^(Math\.(?!min$|max$)\w+|Object\.freeze|structuredClone|(en|de)codeURI(Component)?)$/;
/** Expressions that need no parentheses wherever a call can stand. */
const PRIMARY = /^(Identifier|(This|Member|Call|Array)Expression)$/;
const EXPORTS = /^(module\.)?exports\b/;
const COMMENT = /\/\*[\s\S]*?\*\/|\/\/.*/g;

type Operation = NodeOf<'BinaryExpression' | 'LogicalExpression' | 'AssignmentExpression'>;

/** Where a mark is, between two offsets that have no code but marks between them. */
function offsetOf(mark: string, { text }: Unit, from: number, to: number): number {
  const gap = text.slice(from, to).replace(COMMENT, (comment) => ' '.repeat(comment.length));
  return from + gap.indexOf(mark);
}

function withOperators(kind: string, node: Operation, unit: Unit): Replacement[] {
  const { left, right, operator } = node;
  const at = offsetOf(operator, unit, left.end, right.start);
  return (OPERATORS[operator] ?? []).map((other) => {
    // Only the logical operators differ in how tightly they bind.
    const grouped = (inner: Node, outer: Node, text: string): string =>
      inner.type === 'LogicalExpression' && outer.type === 'LogicalExpression' ? `(${text})` : text;
    const after =
      unit.text.slice(at + operator.length, right.start) || (/[-+/]/.test(unit.text.charAt(right.start)) ? ' ' : '');
    const middle = unit.text.slice(left.end, at) + other + after;
    // The parentheses around a target that has a type are no part of its node.
    const text =
      grouped(left, node, unit.text.slice(node.start, left.end)) + middle + grouped(right, node, unit.textOf(right));
    return [kind, grouped(node, node.parent as Node, text)];
  });
}

function ofLiteral(node: NodeOf<'Literal'>): Replacement[] {
  const { value } = node;
  if ('regex' in node) return otherPatterns(node.regex).map((text) => ['Regex', text]);
  if (typeof value === 'boolean') return [['BooleanLiteral', `${!value}`]];
  if (typeof value === 'string') return [['StringLiteral', value === '' ? FILLER : '""']];
  if (typeof value === 'bigint') return [['NumberLiteral', `${value + 1n}n`]];
  if (typeof value !== 'number') return [];
  const other = value + 1 === value ? 0 : value + 1;
  const isReceiver = node.parent?.type === 'MemberExpression' && node.parent.object === node;
  return [['NumberLiteral', isReceiver ? `(${other})` : `${other}`]];
}

function ofMethodCall(node: NodeOf<'CallExpression'>, unit: Unit): Replacement[] {
  const { callee } = node;
  if (callee.type !== 'MemberExpression' || callee.computed || callee.object.type === 'Super') return [];
  const { object, property } = callee;
  const name = fixedName(property) ?? '';
  if (DROPPED_METHODS.test(name)) return [['MethodExpression', unit.textOf(object)]];
  const other = OPPOSITE_METHODS.get(name);
  if (!other) return [];
  return [
    ['MethodExpression', unit.text.slice(node.start, property.start) + other + unit.text.slice(property.end, node.end)],
  ];
}

function ofDroppedFunction(node: NodeOf<'CallExpression'>, unit: Unit): Replacement[] {
  const [argument, ...others] = node.arguments;
  if (!argument || argument.type === 'SpreadElement' || others.length > 0) return [];
  if (!DROPPED_FUNCTIONS.test(unit.textOf(node.callee))) return [];
  const text = unit.textOf(argument);
  const isPrimary = PRIMARY.test(argument.type) && !/^(\{|(function|class|async)\b)/.test(text);
  return [['MethodExpression', isPrimary ? text : `(${text})`]];
}

/** An assignment that is a statement can go. If it is alone in its block or case, their mutant already does that. */
function ofDeletedAssignment(node: NodeOf<'AssignmentExpression'>, unit: Unit): Replacement[] {
  const statement = withWrappers(node).parent as Node;
  if (statement.type !== 'ExpressionStatement' || EXPORTS.test(unit.textOf(node.left))) return [];
  const isAlone = statement.parent?.type !== 'Program' && siblingsOf(statement)?.length === 1;
  return isAlone ? [] : [['StatementDeletion', 'void 0']];
}

function ofOptional(node: NodeOf<'CallExpression' | 'MemberExpression'>, unit: Unit): Replacement[] {
  if (!node.optional) return [];
  const at = offsetOf('?.', unit, (node.type === 'CallExpression' ? node.callee : node.object).end, node.end);
  const dot = node.type === 'MemberExpression' && !node.computed ? '.' : '';
  return [['OptionalChaining', unit.text.slice(node.start, at) + dot + unit.text.slice(at + 2, node.end)]];
}

/** The declarations to keep when statements go: a `var` is visible outside them. */
function hoistedFrom(node: Node, unit: Unit): string {
  const isOutside = ({ start }: Node): boolean => start < node.start || start >= node.end;
  const names = eagerNodes(node)
    .flatMap((inner) => (inner.type === 'VariableDeclaration' && inner.kind === 'var' ? inner.declarations : []))
    .flatMap(({ id }) => declaredIn(id))
    .filter((identifier) => unit.declared.get(identifier)?.references.some(isOutside))
    .map(({ name }) => name);
  return names.length > 0 ? ` var ${[...new Set(names)].join(', ')}; ` : '';
}

function ofBlock(node: NodeOf<'BlockStatement'>, unit: Unit): Replacement[] {
  const owner = node.parent?.parent;
  const isConstructor = owner?.type === 'MethodDefinition' && owner.kind === 'constructor';
  // Without its call of `super` a constructor cannot be compiled.
  if (isConstructor && eagerNodes(node).some(({ type }) => type === 'Super')) return [];
  return [['BlockStatement', `{${isFunction(node.parent as Node) ? '' : hoistedFrom(node, unit)}}`]];
}

function byType(node: Node, unit: Unit): Replacement[] {
  switch (node.type) {
    case 'Literal':
      return ofLiteral(node);
    case 'TemplateLiteral':
      if (node.parent?.type === 'TaggedTemplateExpression') return [];
      return [['StringLiteral', unit.textOf(node) === '``' ? FILLER : '``']];
    case 'ArrayExpression':
      return [['ArrayDeclaration', node.elements.length > 0 ? '[]' : `[${FILLER}]`]];
    case 'ObjectExpression':
      return node.properties.length > 0 ? [['ObjectLiteral', '{}']] : [];
    case 'BinaryExpression':
      return withOperators(isComparison(node) ? 'EqualityOperator' : 'ArithmeticOperator', node, unit);
    case 'LogicalExpression':
      return withOperators('LogicalOperator', node, unit);
    case 'AssignmentExpression':
      return [...withOperators('AssignmentOperator', node, unit), ...ofDeletedAssignment(node, unit)];
    case 'UnaryExpression': {
      const sign = { '+': '-', '-': '+', '~': '', '!': '' }[node.operator as string];
      const kind = node.operator === '!' ? 'BooleanLiteral' : 'UnaryOperator';
      const operand = unit.textOf(node.argument);
      const isAmbiguous = /^([-+{]|(function|class|async)\b)/.test(operand);
      return sign === undefined ? [] : [[kind, sign + (isAmbiguous ? `(${operand})` : operand)]];
    }
    case 'UpdateExpression': {
      const [other, text] = [node.operator === '++' ? '--' : '++', unit.textOf(node)];
      return [['UpdateOperator', node.prefix ? other + text.slice(2) : text.slice(0, -2) + other]];
    }
    case 'CallExpression':
      return [...ofMethodCall(node, unit), ...ofDroppedFunction(node, unit), ...ofOptional(node, unit)];
    case 'MemberExpression':
      return ofOptional(node, unit);
    case 'BlockStatement':
      return node.body.length > 0 ? ofBlock(node, unit) : [];
    case 'SwitchCase': {
      const label = node.consequent[0] && (node.test ? `case ${unit.textOf(node.test)}:` : 'default:');
      return label ? [['ConditionalExpression', label + hoistedFrom(node, unit)]] : [];
    }
    default:
      return [];
  }
}

/** All that a node can be replaced with, each text once. `checks` are the calls of `check` and `ensure`. */
export function replacementsFor(node: Node, unit: Unit, checks: Set<Node>): Replacement[] {
  const replacements = [
    ...constantsFor(node, checks).map((text): Replacement => ['ConditionalExpression', text]),
    ...byType(node, unit),
  ];
  const { parent } = node;
  if (parent?.type === 'ArrowFunctionExpression' && parent.expression && parent.body === node)
    replacements.push(['ArrowFunction', 'undefined']);
  const texts = [unit.textOf(node), ...replacements.map(([, text]) => text)];
  return replacements.filter(([, text], index) => texts.indexOf(text) === index + 1);
}
