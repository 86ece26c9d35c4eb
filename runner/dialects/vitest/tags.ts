// Vitest's tags, and the expressions that choose tests by them (utils/tags.ts of @vitest/runner).
import type { Tag } from './options.js';

type Predicate = (tags: string[]) => boolean;

const TOKEN = /&&|\|\||[()!&|]|[^\s()!&|]+/g;
const OPERATORS: Record<string, string> = { and: '&&', or: '||', not: '!' };

/** Throws for a definition that no filter could name. */
export function validateTags(tags: Tag[]): void {
  const names = tags.map(({ name }) => name);
  for (const [index, name] of names.entries()) {
    if (typeof name !== 'string' || !/^[^\s!()*|&]+$/.test(name) || Object.hasOwn(OPERATORS, name.toLowerCase()))
      throw new Error(`${JSON.stringify(name)} in Vitest's option "tags" cannot be the name of a tag`);
    if (names.indexOf(name) < index) throw new Error(`Vitest's option "tags" defines "${name}" twice`);
  }
}

function namePredicate(pattern: string, defined: Tag[]): Predicate {
  const expression = new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`);
  if (!defined.some(({ name }) => expression.test(name)))
    throw new Error(`The tag pattern "${pattern}" is not defined in the configuration.`);
  return (tags) => tags.some((tag) => expression.test(tag));
}

/** `!` binds tighter than `&&`, and that tighter than `||`. */
function parse(text: string, defined: Tag[]): Predicate {
  const words = text.match(TOKEN) ?? [];
  const tokens = words.map(
    (word) => (Object.hasOwn(OPERATORS, word.toLowerCase()) && OPERATORS[word.toLowerCase()]) || word,
  );
  const take = (token: string): boolean => tokens[0] === token && !!tokens.shift();
  const fail = (): never => {
    throw new Error(`Invalid tags expression: unexpected ${tokens[0] ? `"${tokens[0]}"` : 'end'} in "${text}"`);
  };
  const joined = (operator: string, operand: () => Predicate, method: 'some' | 'every'): Predicate => {
    const parts = [operand()];
    while (take(operator)) parts.push(operand());
    return (tags) => parts[method]((part) => part(tags));
  };
  const either = (): Predicate => joined('||', () => joined('&&', single, 'every'), 'some');
  function single(): Predicate {
    if (take('!')) {
      const inner = single();
      return (tags) => !inner(tags);
    }
    if (take('(')) {
      const inner = either();
      return take(')') ? inner : fail();
    }
    return /^[^)&|]/.test(tokens[0] ?? '') ? namePredicate(tokens.shift() as string, defined) : fail();
  }
  const whole = either();
  return tokens.length === 0 ? whole : fail();
}

/** Whether a test's tags satisfy all the expressions. */
export function parseTagsFilter(expressions: string[], defined: Tag[]): Predicate {
  const parts = expressions.map((text) => parse(text, defined));
  return (tags) => parts.every((part) => part(tags));
}
