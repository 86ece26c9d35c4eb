import { addNode, collect, currentScope } from '../../../runner/engine/index.js';
import { simulate } from './simulate.js';

/** Simulates a file whose `it` and `group` have these rules. Inside a test, they define subtests. */
export function withRules(rules, define, settings) {
  const add = (kind, title, options, body) => {
    const { run, attempt } = currentScope();
    return addNode(run, kind, attempt.node, rules, title, options ?? {}, body);
  };
  const it = (title, body, options) => void add('test', title, options, body);
  const group = (title, body, options) => collect(currentScope().run, add('group', title, options), body);
  return simulate((tools) => define({ ...tools, it, group }), { rules, ...settings });
}
