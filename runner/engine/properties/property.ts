// Runs one property: the counterexample of last time, then fresh inputs. fast-check makes and shrinks them.
import { isThenable } from '../../../src/failure/condition.js';
import { hashText } from '../../protocol/hash.js';
import type { Scope } from '../current.js';
import { host } from '../host.js';
import { recordFailure } from '../record.js';
import { kindOfFunction } from '../require-function.js';
import { withNote } from '../to-failure.js';
import { unpatched } from '../unpatched.js';
import { nextCounterexampleFile, readCounterexample, writeCounterexample } from './counterexamples.js';
import { type FastCheck, fastCheckOf, type RunDetails, type RunParameters } from './fast-check.js';
import { type PropertyOptions, readParameters } from './read.js';
import { Trials } from './trials.js';

const RUNS_PER_LEVEL = 100;
const { random } = Math;

/** Work that is synchronous for as long as the function is. It yields each promise that it must wait for. */
type Work<Result> = Generator<PromiseLike<unknown>, Result, unknown>;

function replayText({ attempt }: Scope, seed: number, level: number): string {
  const path = host.paths.relative(host.paths.startingFolder, attempt.file.path);
  const file = /^[\w@./-]+$/.test(path) ? path : `"${path}"`;
  return `Replay: npx everycheck ${file} --seed${seed < 0 ? '=' : ' '}${seed}${level === 1 ? '' : ` --level ${level}`}`;
}

class Property {
  private readonly library: FastCheck;
  private readonly trials: Trials;
  private isAsync: boolean;
  private isReported = false;
  private replay = '';

  constructor(
    private readonly scope: Scope,
    private readonly arbitraries: unknown[],
    fn: (...values: unknown[]) => unknown,
  ) {
    this.library = fastCheckOf(scope.run, arbitraries[0]);
    this.trials = new Trials(scope, this.library, fn, new Error(), () => this.replay);
    this.isAsync = kindOfFunction(fn) === 'AsyncFunction';
  }

  /** One run of fast-check. A plain function that turns out to return a promise has it begin again. */
  private *check(parameters: RunParameters, level: number): Work<RunDetails> {
    const { library, trials, arbitraries } = this;
    this.replay = unpatched(() => replayText(this.scope, parameters.seed, level));
    if (!this.isAsync) {
      let first: Promise<unknown> | undefined;
      const predicate = (...values: unknown[]): boolean => {
        const verdict = first ?? trials.run(values);
        if (typeof verdict === 'boolean') return verdict;
        first = verdict;
        throw new library.PreconditionFailure(true);
      };
      const details = library.check(library.property(...arbitraries, predicate), parameters) as RunDetails;
      if (!first) return details;
      this.isAsync = true;
      try {
        yield first;
      } catch {
        // It asked to be passed over, or to stop, and will again.
      }
    }
    const predicate = async (...values: unknown[]): Promise<boolean> => await trials.run(values);
    return (yield library.check(
      library.asyncProperty(...arbitraries, predicate),
      parameters,
    ) as Promise<RunDetails>) as RunDetails;
  }

  private *search({ runs, seed: pinned }: PropertyOptions): Work<void> {
    const { scope, trials, library } = this;
    const { level = 1, propertySeed, isTerse } = scope.run.options;
    const configured = library.readConfigureGlobal();
    const file = unpatched(() => nextCounterexampleFile(scope));
    const chosen = pinned ?? propertySeed ?? configured?.seed;
    const last = file && chosen === undefined ? unpatched(() => readCounterexample(file)) : undefined;
    try {
      if (last) yield* this.check({ seed: last.seed, path: last.path, numRuns: 1 }, last.level);
    } catch {
      // The arbitraries have changed, and its path leads nowhere.
    }
    if (trials.falsified || trials.isStopped) return;

    const seed = chosen ?? unpatched(() => hashText(`${host.clock.now()} ${random()}`) >>> 1);
    const numRuns = runs ?? ((configured?.numRuns ?? RUNS_PER_LEVEL) * level || 1);
    const details = yield* this.check({ seed, numRuns, ...(isTerse && { endOnFailure: true }) }, level);
    const path = details.counterexamplePath;
    if (file && path && !isTerse) unpatched(() => writeCounterexample(file, { seed, path, level }));
    if (!details.failed || trials.falsified || trials.isStopped) return;
    // Such as too many inputs that `fc.pre` passed over.
    recordFailure(scope, 'property', () => trials.failure(`${library.defaultReportMessage(details)}`));
  }

  *run(options: PropertyOptions): Work<void> {
    try {
      yield* this.search(options);
    } finally {
      this.report();
    }
    if (this.trials.ending) throw this.trials.ending.thrown;
  }

  /** Ends the property, and gives the test the failures of the smallest input so far. */
  report(): void {
    if (this.isReported) return;
    this.isReported = true;
    this.trials.close();
    const { input, failures = [] } = this.trials.falsified ?? {};
    for (let index = 0; index < failures.length; index++) {
      const failure = failures[index] as (typeof failures)[number];
      const note = index === 0 ? `Counterexample: ${input}\n${this.replay}` : undefined;
      recordFailure(this.scope, `${failure.file}:${failure.line}:${failure.column}`, () => withNote(failure, note));
    }
  }
}

async function finish(work: Work<void>, first: PromiseLike<unknown>): Promise<void> {
  for (let waiting: unknown = first; isThenable(waiting); ) {
    let resume: () => IteratorResult<unknown>;
    try {
      const value = await waiting;
      resume = () => work.next(value);
    } catch (thrown) {
      resume = () => work.throw(thrown);
    }
    waiting = resume().value;
  }
}

/** Runs a property for the test of `scope`. It returns a promise, which the test waits for, only if its function does. */
export function runProperty(scope: Scope, parameters: unknown[]): Promise<void> | undefined {
  const { arbitraries, fn, options } = unpatched(() => readParameters(parameters));
  const { attempt } = scope;
  const property = new Property(scope, arbitraries, fn);
  const work = property.run(options);
  const { value: first } = work.next();
  if (!first) return undefined;
  const finished = finish(work, first);
  attempt.step?.include(finished, () => property.report());
  return finished;
}
