/** What a placeholder asks of a value. `label` is how a snapshot stores it, in the words that Jest and Vitest use. */
export type Rule = { accepts(value: unknown): boolean; label: string } | { properties: object };

export const RULE: unique symbol = /* @__PURE__ */ Symbol.for('everycheck.placeholder');

/** The rule of a placeholder, and nothing for any other value. */
export function ruleOf(value: unknown): Rule | undefined {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, RULE)
    ? Reflect.get(value, RULE)
    : undefined;
}
