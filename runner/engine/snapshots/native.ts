// `snapshot` and `snapshot.inline` of `everycheck/test`.
import { dirname, resolve } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { show } from '../../../src/failure/show.js';
import { currentScope, nearestAttempt, type Scope } from '../current.js';
import { unpatched } from '../unpatched.js';
import { HIDES_ASYNC_CONTEXT } from './async-context.js';
import { describeMismatch } from './describe.js';
import { storeOf } from './store.js';

/** Jest's `pretty-format` prints some values in another way than Vitest does. */
const { format, plugins } = unpatched(lazily<typeof import('@vitest/pretty-format')>(bundlePath('vitest-format')));
const { ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher } = plugins;

const FORMAT = {
  escapeRegex: true,
  escapeString: false,
  printBasicPrototype: false,
  printFunctionName: false,
  // Past this limit the rest of a value is left out, and a change there would pass.
  maxOutputLength: Number.POSITIVE_INFINITY,
  plugins: [
    HIDES_ASYNC_CONTEXT,
    ReactTestComponent,
    ReactElement,
    DOMElement,
    DOMCollection,
    Immutable,
    AsymmetricMatcher,
  ],
};

function callingScope(): Scope {
  return { ...currentScope(), attempt: nearestAttempt() };
}

function readOptions(options: unknown = {}): { name?: string; file?: string } {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError(`snapshot: expected { name } or { file }, not ${show(options)}`);
  for (const [key, value] of Object.entries(options)) {
    if (key !== 'name' && key !== 'file')
      throw new TypeError(`snapshot: there is no option ${key}, only name and file`);
    if (value !== undefined && (typeof value !== 'string' || value === ''))
      throw new TypeError(`snapshot: ${key} must be text, not ${show(value)}`);
  }
  return options;
}

/** Takes a snapshot, and says what is wrong with it, if anything is. */
export function explainSnapshot(value: unknown, options: unknown): string | undefined {
  const { name, file } = readOptions(options);
  const scope = callingScope();
  const store = storeOf(scope.run);
  const text = file && typeof value === 'string' ? value : format(value, FORMAT);
  const mismatch = file
    ? store.matchFile(
        scope,
        text,
        unpatched(() => resolve(dirname(scope.run.assignment.file), file)),
        { name },
      )
    : store.match(scope, text, { name });
  return mismatch && describeMismatch(mismatch);
}

/** The same for an inline snapshot. */
export function explainInline(value: unknown, literal: unknown): string | undefined {
  if (literal !== undefined && typeof literal !== 'string')
    throw new TypeError(`snapshot.inline: the second argument is the snapshot's text, not ${show(literal)}`);
  const scope = callingScope();
  const mismatch = storeOf(scope.run).matchInline(scope, format(value, FORMAT), {
    literal,
    callee: 'inline',
    argument: 1,
  });
  return mismatch && describeMismatch(mismatch);
}
