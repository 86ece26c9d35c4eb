// `snapshot` and `snapshot.inline` of `everycheck/test`.
import { show } from '../../../src/failure/show.js';
import { currentScope, nearestAttempt, type Scope } from '../current.js';
import { host } from '../host.js';
import { unpatched } from '../unpatched.js';
import { comparedIn, describeMismatch } from './describe.js';
import { applyMask, describeMaskMismatch } from './mask.js';
import { type Printed, print } from './native-print.js';
import type { Finding, SnapshotOptions } from './predicate.js';
import { storeOf } from './store.js';
import type { Mismatch } from './write-or-fail.js';

function callingScope(): Scope {
  const scope = { ...currentScope(), attempt: nearestAttempt() };
  // Each try would take the next key, find nothing stored there, and pass.
  if (scope.trial?.passed !== undefined && !scope.trial.isOver)
    throw new TypeError('snapshot: it cannot be taken inside eventually. Wait for the value first, and then take it.');
  return scope;
}

function readOptions(options: unknown = {}): SnapshotOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError(`snapshot: expected { name }, { file } or { mask }, not ${show(options)}`);
  for (const [key, value] of Object.entries(options)) {
    if (key !== 'name' && key !== 'file' && key !== 'mask')
      throw new TypeError(`snapshot: there is no option ${key}, only name, file and mask`);
    const isValid = key === 'mask' ? typeof value === 'object' && !!value : typeof value === 'string' && value !== '';
    if (value !== undefined && !isValid)
      throw new TypeError(`snapshot: ${key} must be ${key === 'mask' ? 'an object' : 'text'}, not ${show(value)}`);
  }
  return options;
}

function explain(mismatch: Mismatch | undefined, printed: Printed | undefined): Finding | undefined {
  if (!mismatch) return undefined;
  const note = mismatch.expected === undefined ? undefined : printed?.noteOn(mismatch.expected);
  const detail = describeMismatch(note ? { ...mismatch, message: `${mismatch.message}\n${note}` } : mismatch);
  return { detail, compared: comparedIn(mismatch) };
}

/** Takes a snapshot, and says what is wrong with it, if anything is. */
export function explainSnapshot(value: unknown, options: unknown): Finding | undefined {
  const { name, file, mask } = readOptions(options);
  const scope = callingScope();
  const store = storeOf(scope.run);
  const unfit = mask && describeMaskMismatch(value, mask);
  if (unfit) {
    // The snapshots after it keep their numbers.
    store.count(scope, store.style, name);
    return { detail: unfit };
  }
  const printed =
    file && typeof value === 'string' ? undefined : print(applyMask(value, mask), !!scope.run.options.isStrict);
  const text = printed?.text ?? (value as string);
  if (!file) return explain(store.match(scope, text, { name }), printed);
  const path = unpatched(() => host.paths.resolve(host.paths.dirname(scope.attempt.file.path), file));
  return explain(store.matchFile(scope, text, path, { name }), printed);
}

/** The same for an inline snapshot. */
export function explainInline(value: unknown, literal: unknown): Finding | undefined {
  if (literal !== undefined && typeof literal !== 'string')
    throw new TypeError(`snapshot.inline: the second argument is the snapshot's text, not ${show(literal)}`);
  const scope = callingScope();
  const printed = print(value, !!scope.run.options.isStrict);
  const call = { literal, callee: 'inline', argument: 1 };
  return explain(storeOf(scope.run).matchInline(scope, printed.text, call), printed);
}
