// Vitest's `expect`, put together from its own matchers.
import type { FileRun } from '../../../engine/index.js';
import { append } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { environmentOf } from './environment.js';
import { type Callback, configOf, libraryOf, optionsOf, resetsOf, type Untyped } from './file.js';
import { addSnapshotMatchers, snapshotStateOf } from './snapshots.js';
import { currentTask, type Task } from './task.js';
import { createPoll } from './waiting.js';
import { toHaveBeenExhausted } from './when.js';

const UNCOUNTED = {
  assertionCalls: 0,
  isExpectingAssertions: false,
  isExpectingAssertionsError: null,
  expectedAssertionsNumber: null,
  expectedAssertionsNumberErrorGen: null,
};

/** The files that have made their `expect`. */
const expecting = new WeakSet<FileRun>();

/** In Vitest 1 the errors of these have their two values the wrong way round. The message says enough. */
const COMPARISONS = ['toBeLessThan', 'toBeLessThanOrEqual', 'toBeGreaterThan', 'toBeGreaterThanOrEqual'];

const withoutDiff = (matcher: Callback): Callback =>
  function (this: unknown, ...given): unknown {
    try {
      return matcher.apply(this, given);
    } catch (error) {
      throw Object.assign(error as Error, { showDiff: false, operator: undefined });
    }
  };

/** The file's Chai, with Vitest's matchers. */
const extendedChaiOf = perFile((run): Untyped => {
  const { chai, matchers } = libraryOf(run);
  for (const plugin of ['JestExtend', 'JestChaiExpect', 'ChaiStyleAssertions', 'JestAsymmetricMatchers'])
    if (matchers[plugin]) chai.use(matchers[plugin]);
  addSnapshotMatchers(run);
  if (optionsOf(run).version < 2) for (const name of COMPARISONS) chai.Assertion.overwriteMethod(name, withoutDiff);
  Object.assign(chai.config, configOf(run).chaiConfig);
  return chai;
});

function addCounting(expect: Untyped): void {
  expect.assertions = (wanted: number): void => {
    const error = new Error('expected number of assertions');
    const expectedAssertionsNumberErrorGen = (): Error => {
      error.message += ` to be ${wanted}, but got ${expect.getState().assertionCalls}`;
      return error;
    };
    expect.setState({ expectedAssertionsNumber: wanted, expectedAssertionsNumberErrorGen });
  };
  expect.hasAssertions = (): void =>
    expect.setState({ isExpectingAssertions: true, isExpectingAssertionsError: noAssertions() });
}

const noAssertions = (): Error => new Error('expected any number of assertion, but got none');

/** An `expect` with counts of its own, for one test or else for whichever is running. */
export function createExpect(run: FileRun, own?: Task): Untyped {
  const { matchers } = libraryOf(run);
  const inherited = own && expectOf(run).getState();
  const chai = extendedChaiOf(run);
  // In Vitest 1 it is the file's `expect` that is soft, and not an assertion.
  const setSoft = (soft: boolean): unknown => optionsOf(run).version < 2 && expectOf(run).setState({ soft });
  const expect: Untyped = (value: unknown, message?: string): unknown => {
    matchers.getState(expect).assertionCalls++;
    setSoft(false);
    const assertion = chai.expect(value, message);
    const task = own ?? currentTask();
    return task ? assertion.withTest(task.view) : assertion;
  };
  Object.assign(expect, chai.expect, Reflect.get(globalThis, matchers.ASYMMETRIC_MATCHERS_OBJECT), {
    assert: chai.assert,
    getState: () => matchers.getState(expect),
    setState: (state: object) => matchers.setState(state, expect),
    extend: (added: object) => chai.expect.extend(expect, added),
    addEqualityTesters: matchers.addCustomEqualityTesters,
    soft(...given: unknown[]): unknown {
      const assertion = expect(...given);
      setSoft(true);
      chai.util.flag(assertion, 'soft', true);
      return assertion;
    },
    poll: createPoll(run, expect),
    unreachable: (message?: string) => chai.assert.fail(`expected ${message ? `"${message}" ` : ''}not to be reached`),
  });
  const { version } = optionsOf(run);
  const currentTestName = (own ?? currentTask())?.view.fullTestName;
  expect.setState({
    ...inherited,
    ...UNCOUNTED,
    environment: environmentOf(run).name,
    testPath: run.assignment.file,
    snapshotState: snapshotStateOf(run),
    currentTestName,
  });
  addCounting(expect);
  if (matchers.customMatchers) expect.extend(matchers.customMatchers);
  if (version >= 5) expect.extend({ toHaveBeenExhausted });
  return expect;
}

/** The `expect` that a file imports. */
export const expectOf: (run: FileRun) => Untyped = perFile((run) => {
  const expect = createExpect(run);
  Object.defineProperty(globalThis, libraryOf(run).matchers.GLOBAL_EXPECT, { value: expect, configurable: true });
  append(resetsOf(run), ({ view }: Task) => expect.setState({ ...UNCOUNTED, currentTestName: view.fullTestName }));
  expecting.add(run);
  return expect;
});

/** The file's Chai, as `vitest` exports it. */
export function chaiOf(run: FileRun): Untyped {
  expectOf(run);
  return libraryOf(run).chai;
}

/** Throws if a test made fewer or more assertions than it, or the configuration, asked for. Its checks may stand for some. */
export function verifyCount({ scope: { run, attempt }, expect }: Task, checks: number): void {
  const shared = expecting.has(run) ? expectOf(run).getState() : UNCOUNTED;
  const state = expect?.getState() ?? shared;
  const { assertionCalls: made, expectedAssertionsNumber: wanted } = state;
  if (wanted !== null && made !== wanted && made + checks !== wanted) throw state.expectedAssertionsNumberErrorGen();
  if (!attempt.hasFailed) run.countPassed(attempt, made || shared.assertionCalls);
  if (made + checks > 0) return;
  if (state.isExpectingAssertions) throw state.isExpectingAssertionsError;
  if (configOf(run).expect?.requireAssertions) throw noAssertions();
}
