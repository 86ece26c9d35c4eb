// The `TestModule`, `TestSuite` and `TestCase` that reporters get from Vitest 3 on (node/reporters/reported-tasks.ts).
import type { Untyped } from '../../common/reporters/custom.js';
import { ancestorsOf, type Task, tasksIn } from './tasks.js';

const STATES = { pass: 'passed', fail: 'failed', skip: 'skipped' };
const SLOW_MS = 300;

export class Entities {
  private readonly known = new Map<Task, Untyped>();

  constructor(private readonly projectOf: (name: string | undefined) => object) {}

  /** A task always gives the same object. */
  of = (task: Task): Untyped => {
    if (!this.known.has(task)) this.known.set(task, this.create(task));
    return this.known.get(task);
  };

  private childrenOf(suite: Task): object {
    const all = tasksIn(suite).slice(1);
    const choose = (tasks: Task[], type: Task['type']) => (state?: string) =>
      tasks
        .filter((task) => task.type === type && (!state || STATES[task.result?.state ?? 'skip'] === state))
        .map(this.of)
        .values();
    return {
      size: suite.tasks.length,
      at: (index: number) => suite.tasks.map(this.of).at(index),
      array: () => suite.tasks.map(this.of),
      tests: choose(suite.tasks, 'test'),
      suites: choose(suite.tasks, 'suite'),
      allTests: choose(all, 'test'),
      allSuites: choose(all, 'suite'),
      [Symbol.iterator]: () => suite.tasks.map(this.of).values(),
    };
  }

  private create(task: Task): object {
    const { id, name, file, result, mode, location, tags } = task;
    const { startTime, duration = 0, retryCount = 0, errors } = result ?? {};
    const state = STATES[result?.state ?? 'skip'];
    const common = {
      id,
      task,
      location,
      project: this.projectOf(file.projectName),
      ok: () => state !== 'failed',
      meta: () => task.meta,
    };
    const ofGroup = () => ({ children: this.childrenOf(task), state: () => state, errors: () => errors ?? [] });
    if (task === file) {
      const times = { environmentSetupDuration: 0, prepareDuration: 0, collectDuration: 0, setupDuration: 0 };
      const diagnostic = () => ({ ...times, duration, importDurations: {} });
      return { ...common, ...ofGroup(), type: 'module', moduleId: file.filepath, relativeModuleId: name, diagnostic };
    }
    const fullName = [...ancestorsOf(task), name].join(' > ');
    const placed = {
      ...common,
      name,
      fullName,
      module: this.of(file),
      parent: this.of(task.suite ?? file),
      options: { mode, tags },
    };
    if (task.type === 'suite') return { ...placed, ...ofGroup(), type: 'suite' };
    const flaky = state === 'passed' && retryCount > 0;
    return {
      ...placed,
      type: 'test',
      tags,
      result: () => ({ state, errors }),
      diagnostic: () => result && { slow: duration > SLOW_MS, duration, startTime, retryCount, repeatCount: 0, flaky },
      annotations: () => [],
      artifacts: () => [],
    };
  }
}
