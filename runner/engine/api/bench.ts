import { show } from '../../../src/failure/show.js';
import { currentScope } from '../current.js';
import { measure } from '../measure.js';
import { addNode, openGroup } from '../register.js';
import { OWN_RULES } from '../rules.js';

export interface BenchOptions {
  /** How long to measure for, in milliseconds. The default is 500. */
  time?: number | undefined;
  /** The least number of calls to measure. The default is 16. */
  iterations?: number | undefined;
}

const TIME_LIMIT_MS = 60_000;

export function bench(name: string, fn: () => unknown): void;
export function bench(name: string, options: BenchOptions, fn: () => unknown): void;
export function bench(name: string, ...rest: unknown[]): void {
  const [fn, options = {}] = (typeof rest[0] === 'function' ? rest : [rest[1], rest[0]]) as [
    () => unknown,
    BenchOptions?,
  ];
  if (typeof fn !== 'function') throw new TypeError(`bench ${show(name)}: expected a function, not ${show(fn)}`);
  for (const [key, value] of Object.entries(options)) {
    if (!/^(time|iterations)$/.test(key))
      throw new TypeError(`bench: unknown option ${key}; there are time and iterations`);
    if (value !== undefined && !(value >= 0)) throw new TypeError(`bench: ${key} must be a number, not ${show(value)}`);
  }
  const scope = currentScope();
  const group = openGroup(scope, 'bench');
  const timeout = group.inherited('timeout') ?? scope.run.options.timeout;
  const { time = 500, iterations = 16 } = options;
  const limit = timeout ?? TIME_LIMIT_MS + 2 * time;
  addNode(scope.run, 'benchmark', group, OWN_RULES, String(name), { timeout: limit }, (attempt) =>
    measure(attempt, fn, time, iterations),
  );
}
