// Runs tests on the engine's source, in this process, and hands its messages to a tally as the scheduler does.
import { basename, dirname, join } from 'node:path';
import { createDescribe, createHook, createTest } from '../../../runner/engine/api/define.js';
import { knownIssue } from '../../../runner/engine/api/known-issue.js';
import { currentRun, currentScope, nearestAttempt } from '../../../runner/engine/current.js';
import { FileRun } from '../../../runner/engine/file-run.js';
import { setHost } from '../../../runner/engine/host.js';
import { loadFiles } from '../../../runner/engine/load-files.js';
import { skipAttempt } from '../../../runner/engine/record.js';
import { type Outcome, runFile } from '../../../runner/engine/run-file.js';
import { failIdleStep } from '../../../runner/engine/step.js';
import { takeExit, takeUncaught } from '../../../runner/engine/uncaught-errors.js';
import { verbs } from '../../../runner/engine/verbs.js';
import { FileTally } from '../../../runner/parent/results/tally.js';
import { createFailure } from '../../../runner/protocol/failure.js';
import { CheckError } from '../../../src/failure/check-error.js';
import { FakeHost } from './fake-host.js';

const siteAt = (line, isTestCode = true) => JSON.stringify([+isTestCode, 'a.test.ts', line, 1, 'condition', [], []]);

export const checkError = (message, code = 1, file = 'a.test.ts') =>
  Object.assign(new CheckError(message, { code }), { file, line: 1, column: 1 });

/** What a simulated test file has in place of `everycheck/test` and of Node. */
function toolsOf(host) {
  return {
    host,
    it: createTest(),
    group: createDescribe(),
    ...Object.fromEntries(['beforeAll', 'afterAll', 'beforeEach', 'afterEach'].map((kind) => [kind, createHook(kind)])),
    knownIssue,
    skip: (reason = '') => skipAttempt(currentScope().attempt, reason),
    pass: (isTestCode) => verbs.passed(siteAt(1, isTestCode)),
    /** Returns whether the engine took the failed check, which otherwise throws. */
    fail: (message = 'failed', { code = 1, line = 1, isTestCode } = {}) =>
      verbs.failed(siteAt(line, isTestCode), () => checkError(message, code), code),
    warn: (message) => verbs.warned(checkError(message)),
    print: (text) => nearestAttempt().write(text),
    exit: takeExit,
    later: (ms, callback) => host.later(ms, callback),
    sleep: (ms) => new Promise((resolve) => host.later(ms, resolve)),
    never: () => new Promise(() => {}),
    /** Takes time without letting a timer fire. */
    block: (ms) => {
      host.time += ms;
    },
    reject: (error) => host.soon(() => takeUncaught({ error, isRejection: true, isHeard: false })),
    /** Return its result: the process is gone. */
    crash() {
      host.isDead = true;
      return new Promise(() => {});
    },
  };
}

/** One process. Returns whether it came to the end of the assignment. */
async function serve(definers, assignment, { options, rules, repeater, finish }, take) {
  const host = new FakeHost();
  setHost(host);
  const unsent = [];
  const channel = {
    send: (message) => unsent.push(JSON.stringify(message)),
    flush() {
      for (const line of unsent.splice(0)) if (!host.isDead) take(JSON.parse(line), host.time);
    },
  };
  const run = new FileRun({ options, channel, activity: host, repeater }, assignment);
  const load = () => {
    if (rules) run.setFileRules(rules);
    return loadFiles(run, (path) =>
      definers[basename(path)]({ ...toolsOf(host), run, isResumed: !!assignment.settled }),
    );
  };
  let outcome: Outcome | undefined;
  const running = runFile(run, load).then((given) => {
    outcome = given;
  });
  await Promise.race([
    host.spin(
      () => outcome,
      () => failIdleStep(currentRun()),
    ),
    running.then(() => new Promise(() => {})),
  ]);
  if (host.isDead) return false;
  finish?.(run);
  channel.send({
    type: 'done',
    passed: run.journal.takePassed(),
    isProgram: outcome.isProgram,
    mustRestart: outcome.isBusy,
  });
  channel.flush();
  return true;
}

/** A result in a line, such as "adds: failed (boom)" or "adds: skipped (no network)". */
export function summaryOf({ name, status, flaky, failures, skipReason }) {
  const causes = skipReason || failures.map(({ message }) => message).join('; ');
  return `${name}: ${flaky ? 'flaky' : status}${causes ? ` (${causes})` : ''}`;
}

/**
 * `define` is the text of a test file, or has that of several by their names. The settings are those of `RunOptions`,
 * and `assignment`, the file's `rules`, a `repeater`, and `finish`, which is called after the file.
 */
export async function simulate(define, { assignment: given, rules, repeater, finish, ...settings } = {}) {
  const file = given?.file ?? join(settings.root ?? import.meta.dirname, 'a.test.ts');
  const options = { root: dirname(file), ...settings };
  const definers = typeof define === 'function' ? { [basename(file)]: define } : define;
  const files = typeof define === 'function' ? undefined : Object.keys(define).map((name) => join(options.root, name));
  const assignment = { file: files?.[0] ?? file, files, ...given };
  const [messages, events] = [[], []];
  const tally = new FileTally(options.root, assignment, (event) => events.push(event));
  /** For each message, the steps that the watchdog was then timing. */
  const watched = [];
  const take = (message, time) => {
    messages.push(message);
    tally.take(structuredClone(message), time);
    watched.push([...tally.steps.keys()]);
  };
  const crash = createFailure('crash', 'crashed');
  for (let settled: string[] | undefined; ; settled = tally.settled) {
    const rest = { ...assignment, settled, suspects: tally.suspects.ids };
    if (await serve(definers, rest, { options, rules, repeater, finish }, take)) break;
    if (!tally.suspect(crash) && (!tally.abandon(crash) || tally.settled.length <= (settled?.length ?? 0))) break;
  }
  const outcomes = tally.results();
  const tests = outcomes.flatMap((outcome) => outcome.tests);
  const test = (name) => tests.find((result) => result.name === name);
  return { outcomes, file: outcomes[0].file, tests, test, lines: tests.map(summaryOf), messages, events, watched };
}

/** A list of what has happened, and `note(text)`, which gives a function that adds to it. */
export function createLog() {
  const log = [];
  return { log, note: (text) => () => void log.push(text) };
}

export const thrower = (message) => () => {
  throw new Error(message);
};
