// The arguments of `test`, `suite` and the hooks, checked as Node checks them.
import type { NodeOptions, TestNode } from '../../../engine/index.js';
import { NODE_VERSION } from '../options.js';

export interface HookOptions {
  timeout?: number;
  signal?: AbortSignal;
}

export interface Options extends HookOptions {
  name?: unknown;
  fn?: unknown;
  skip?: unknown;
  todo?: unknown;
  only?: boolean;
  concurrency?: number | boolean;
  plan?: number;
  expectFailure?: unknown;
}

/** Any of the name, the options and the function may be left out. `marks` are those of `test.skip` and the like. */
export function readParameters<Body extends { name: string }>(
  parameters: unknown[],
  marks: Options | undefined,
): { title: string; options: Options; body: Body | undefined } {
  let body: Body | undefined;
  let options: Options | undefined;
  for (let index = 0; index < parameters.length && !body; index++) {
    const parameter = parameters[index];
    if (typeof parameter === 'function') body = parameter as unknown as Body;
    else if (typeof parameter === 'object' && parameter !== null) options ??= parameter;
  }
  const { name = parameters[0], fn } = options ?? {};
  if (typeof fn === 'function') body = fn as unknown as Body;
  const title = (typeof name === 'string' && name) || body?.name || '<anonymous>';
  return { title, options: { ...options, ...marks }, body };
}

export function verifyNumber(name: string, value: unknown, isValid: (value: number) => boolean): number {
  if (typeof value === 'number' && isValid(value)) return value;
  const [Class, code] =
    typeof value === 'number' ? [RangeError, 'ERR_OUT_OF_RANGE'] : [TypeError, 'ERR_INVALID_ARG_TYPE'];
  throw Object.assign(new Class(`The option "${name}" of node:test cannot be ${String(value)}.`), { code });
}

/** To Node, 0 is a limit like any other, and Infinity is as if none were given. */
export function timeoutIn(options: HookOptions | undefined): number | undefined {
  const timeout = options?.timeout ?? Number.POSITIVE_INFINITY;
  if (timeout === Number.POSITIVE_INFINITY) return undefined;
  return verifyNumber('timeout', timeout, (ms) => ms >= 0 && ms < 2 ** 31) || 1;
}

function concurrencyIn({ concurrency }: Options): number | undefined {
  if (typeof concurrency === 'boolean') return concurrency ? Number.POSITIVE_INFINITY : 1;
  if (concurrency === undefined || concurrency === null) return undefined;
  return verifyNumber('concurrency', concurrency, (count) => count >= 1 && count < 2 ** 32 && count % 1 === 0);
}

export function nodeOptionsOf(options: Options, parent: TestNode): NodeOptions {
  const { skip, todo } = options;
  const inherited = NODE_VERSION >= 22 ? (parent.attempt?.todoReason ?? parent.options.todo) : undefined;
  return {
    timeout: timeoutIn(options),
    skip: skip ? (typeof skip === 'string' ? skip : '') : undefined,
    todo:
      todo === undefined || todo === false ? inherited : todo && typeof todo === 'string' ? `todo: ${todo}` : 'todo',
    concurrency: concurrencyIn(options),
  };
}
