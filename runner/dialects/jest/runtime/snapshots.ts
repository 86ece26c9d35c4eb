// Jest's four matchers of snapshots, on our store.
import type { MatcherContext, SyncExpectationResult } from 'expect';
import type { Plugin } from 'pretty-format';
import { show } from '../../../../src/failure/show.js';
import {
  currentScope,
  type FileRun,
  loadSnapshots,
  nearestAttempt,
  needing,
  type Store,
} from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { usualPrinters } from '../../common/runtime/printers.js';
import type { Fields } from '../options.js';
import { libraryOf, optionsOf } from './library.js';

type Context = MatcherContext & { error?: Error };

interface Request {
  matcher: string;
  received: unknown;
  properties?: object | undefined;
  /** The snapshot's own name or, for one that is inline, its text. */
  text: unknown;
}

const OLD_HEADER = '// Jest Snapshot v1, https://goo.gl/fbAQLP';

/** A value with the property matchers in the places of what they matched. */
function overlay(value: unknown, properties: unknown): unknown {
  const isNested = (side: unknown): boolean => typeof side === 'object' && side !== null;
  if (!isNested(value) || !isNested(properties) || (properties as Fields).$$typeof) return properties;
  const copy = (Array.isArray(value) ? [...value] : { ...(value as Fields) }) as Fields;
  for (const [key, wanted] of Object.entries(properties as Fields)) copy[key] = overlay(copy[key], wanted);
  return copy;
}

function messageThrownBy({ promise }: Context, received: unknown, version: number): string {
  let thrown = received;
  if (!promise) {
    if (typeof received !== 'function') throw new TypeError(`Expected a function that throws, not ${show(received)}.`);
    try {
      received();
      thrown = undefined;
    } catch (error) {
      thrown = error;
    }
  }
  if (thrown === undefined) throw new Error('Received function did not throw');
  let { message, cause } = thrown as Error;
  const seen = new Set<unknown>();
  for (; version >= 30 && !seen.has(cause); cause = (cause as Error).cause) {
    seen.add(cause);
    if (cause instanceof Error || typeof cause === 'string') message += `\nCause: ${(cause as Error).message ?? cause}`;
    if (!(cause instanceof Error)) break;
  }
  return message;
}

/** What a module of the configuration exports. */
export function requireDefault(run: FileRun, file: string): unknown {
  const exports = needing(run.modules, 'Jest').actual(file, run.assignment.file).require() as Fields;
  return Object.hasOwn(Object(exports), '__esModule') && 'default' in exports ? exports.default : exports;
}

/** The store of a file, set to keep snapshots as Jest does. */
export const storeOf = perFile((run): Store => {
  const { JEST, storeOf: open } = loadSnapshots();
  const { version, projectConfig } = optionsOf(run);
  const { snapshotResolver } = projectConfig;
  const path =
    snapshotResolver && Object(requireDefault(run, snapshotResolver)).resolveSnapshotPath(run.assignment.file, '.snap');
  const layout = version < 30 ? { ...JEST.layout, header: OLD_HEADER } : JEST.layout;
  const requiredHeader = version < 30 ? /^\/\/ Jest Snapshot v1,/ : /^\/\/ Jest Snapshot v1, https:\/\/jestjs/;
  // An obsolete snapshot makes Jest exit with 1 (jest-core/src/TestScheduler.ts).
  const strictness = run.assignment.dialect !== 'none' && { requiredHeader, failsObsolete: () => true };
  const store = open(run);
  store.useStyle({ ...JEST, layout, ...strictness, ...(path && { pathOf: () => path }) });
  return store;
});

export const snapshotsOf = perFile((run) => {
  const { projectConfig, version } = optionsOf(run);
  const { format, plugins } = libraryOf(run).format;
  let serializers = usualPrinters(plugins, 'jest.fn()');

  function print(value: unknown): string {
    const all = [loadSnapshots().HIDES_ASYNC_CONTEXT, ...serializers];
    return format(value, {
      escapeRegex: true,
      printFunctionName: false,
      ...projectConfig.snapshotFormat,
      plugins: all,
    });
  }

  function match(context: Context, request: Request): SyncExpectationResult {
    const { matcher, received, properties, text } = request;
    const { utils, equals, customTesters = [] } = context;
    if (context.isNot) throw new Error(`${matcher}() cannot be used with .not`);
    if (text !== undefined && typeof text !== 'string')
      throw new TypeError(`${matcher}() needs text, not ${show(text)}.`);
    const attempt = nearestAttempt();
    // In a test that is meant to fail, a snapshot that differs throws, and none is written.
    const excused = attempt.expectsFailures && attempt.node.kind === 'test' ? { count: 0, isOver: false } : undefined;
    // The test goes on, so that all its snapshots are compared. One that has ended can fail only by a throw.
    if (!excused && !attempt.isOver && attempt.aside === undefined) context.dontThrow();
    const fail = (heading: string, expected: unknown, actual: unknown): SyncExpectationResult => {
      const annotations = { aAnnotation: 'Snapshot', bAnnotation: 'Received', expand: false };
      return {
        pass: false,
        ...(expected !== undefined && { actual, expected }),
        message: () => `${heading}\n\n${expected === undefined ? actual : utils.diff(expected, actual, annotations)}`,
      };
    };
    if (properties && !equals(received, properties, [...customTesters, utils.iterableEquality, utils.subsetEquality]))
      return fail(`${matcher}(): the properties do not match.`, properties, received);
    const printed = print(properties ? overlay(received, properties) : received);
    const scope = { ...currentScope(), attempt, ...(excused && { excused }) };
    const call = { literal: text, callee: matcher, argument: properties ? 1 : 0, origin: context.error };
    const mismatch = matcher.includes('Inline')
      ? storeOf(run).matchInline(scope, printed, call)
      : storeOf(run).match(scope, printed, { name: text });
    return mismatch ? fail(mismatch.message, mismatch.expected, mismatch.actual) : { pass: true, message: () => '' };
  }

  const ofValue = (matcher: string) =>
    function (this: Context, received: unknown, first?: unknown, second?: unknown): SyncExpectationResult {
      if (first === undefined || typeof first === 'string')
        return match(this, { matcher, received, text: first ?? second });
      if (Object(first) !== first || Object(received) !== received)
        throw new TypeError(
          `${matcher}() with properties needs two objects, not ${show(received)} and ${show(first)}.`,
        );
      return match(this, { matcher, received, properties: first as object, text: second });
    };
  const ofError = (matcher: string) =>
    function (this: Context, received: unknown, text?: unknown): SyncExpectationResult {
      return match(this, { matcher, received: messageThrownBy(this, received, version), text });
    };
  const matchers = {
    toMatchSnapshot: ofValue('toMatchSnapshot'),
    toMatchInlineSnapshot: ofValue('toMatchInlineSnapshot'),
    toThrowErrorMatchingSnapshot: ofError('toThrowErrorMatchingSnapshot'),
    toThrowErrorMatchingInlineSnapshot: ofError('toThrowErrorMatchingInlineSnapshot'),
  };

  const addSerializer = (plugin: Plugin): void => {
    serializers = [plugin, ...serializers];
  };
  return { matchers, addSerializer, getSerializers: () => serializers };
});
