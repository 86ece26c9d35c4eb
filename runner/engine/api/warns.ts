import { CheckError } from '../../../src/failure/check-error.js';
import { isThenable } from '../../../src/failure/condition.js';
import { show } from '../../../src/failure/show.js';
import { confirm, refute } from '../../../src/predicates/detail.js';
import { type ErrorMatch, mismatchOf, validateMatch } from '../../../src/predicates/error-match.js';
import { currentScope, within } from '../current.js';

export function warns(fn: () => never, match?: ErrorMatch): boolean;
export function warns(fn: () => PromiseLike<unknown>, match?: ErrorMatch): Promise<boolean>;
export function warns(fn: () => unknown, match?: ErrorMatch): boolean;
export function warns(fn: () => unknown, match?: ErrorMatch): boolean | Promise<boolean> {
  if (typeof fn !== 'function') throw new CheckError(`warns: expected a function to call, not ${show(fn)}`);
  validateMatch('warns', match);
  const origin = new Error();
  const outer = currentScope();
  let fitting: CheckError | undefined;
  let instead = 'did not warn';
  let isOver = false;

  // A warning that does not fit, or comes too late, is reported as usual.
  function takeWarning(warning: CheckError): boolean {
    const wanted = isOver ? '' : mismatchOf(warning, match);
    if (wanted === undefined) fitting ??= warning;
    else instead = `warned: ${warning.message}\nexpected ${wanted}`;
    return wanted === undefined || !!outer.takeWarning?.(warning);
  }

  const verdict = (): boolean =>
    fitting ? confirm(() => `warned: ${fitting?.message}`, origin) : refute(() => instead, origin);

  async function verdictAfter(work: PromiseLike<unknown>): Promise<boolean> {
    try {
      await work;
      return verdict();
    } finally {
      isOver = true;
    }
  }

  let result: unknown;
  try {
    result = within({ ...outer, takeWarning }, () => fn());
    return isThenable(result) ? verdictAfter(result) : verdict();
  } finally {
    isOver = !isThenable(result);
  }
}
