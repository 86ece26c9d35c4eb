// Our results as the tree of tasks that Vitest's runner makes.
import { relativePath } from '../../../../compiler/project/paths.js';
import { hashText } from '../../../protocol/hash.js';
import type { ReportedError, ReportedFile, ReportedTest } from '../../common/reporters/results.js';

export interface Task {
  id: string;
  type: 'suite' | 'test';
  name: string;
  mode: 'run' | 'skip' | 'todo';
  meta: object;
  tags: string[];
  file: FileTask;
  /** Absent at the top of a file. */
  suite?: Task | undefined;
  /** A test has none. */
  tasks: Task[];
  location?: { line: number; column: number } | undefined;
  logs: { type: 'stdout'; content: string; taskId: string; time: number; size: number }[];
  /** Absent for a test that did not run. */
  result?: {
    state: 'pass' | 'fail' | 'skip';
    startTime: number;
    duration: number;
    retryCount?: number;
    errors?: ReportedError[] | undefined;
  };
}

export interface FileTask extends Task {
  filepath: string;
  projectName: string | undefined;
}

/** The task and all below it. */
export function tasksIn(task: Task): Task[] {
  return [task, ...(task.type === 'suite' ? task.tasks.flatMap(tasksIn) : [])];
}

export const testsIn = (task: Task): Task[] => tasksIn(task).filter(({ type }) => type === 'test');

/** The titles of the groups around a task, outermost first. */
export function ancestorsOf({ suite }: Task): string[] {
  return suite ? [...ancestorsOf(suite), suite.name] : [];
}

function logsOf(output: string | undefined, taskId: string, time: number): Task['logs'] {
  return output ? [{ type: 'stdout', content: output, taskId, time, size: output.length }] : [];
}

function addChild(parent: Task, type: Task['type'], name: string): Task {
  const { file } = parent;
  const id = `${parent.id}_${parent.tasks.length}`;
  const suite = parent === file ? undefined : parent;
  const child: Task = { id, type, name, mode: 'run', meta: {}, tags: [], file, suite, tasks: [], logs: [] };
  parent.tasks.push(child);
  return child;
}

function addTest(file: FileTask, test: ReportedTest, hasLocations: boolean): void {
  const { status, startTime, durationMs: duration, errors, line, column = 1, earlierFailures = [] } = test;
  const groupIn = (parent: Task, title: string): Task => {
    const last = parent.tasks.at(-1);
    return last?.type === 'suite' && last.name === title ? last : addChild(parent, 'suite', title);
  };
  const task = addChild(test.ancestorTitles.reduce(groupIn, file), 'test', test.title);
  // Reporters tell a group from a test by this field.
  Reflect.deleteProperty(task, 'tasks');
  if (hasLocations && line) task.location = { line, column };
  task.logs = logsOf(test.output, task.id, startTime);
  if (status === 'skipped') task.mode = test.isTodo ? 'todo' : 'skip';
  else if (status === 'passed')
    task.result = { state: 'pass', startTime, duration, retryCount: earlierFailures.length };
  else task.result = { state: 'fail', startTime, duration, retryCount: earlierFailures.length, errors };
}

function summarise(suite: Task, startTime: number, errors: ReportedError[] = []): void {
  const results = testsIn(suite).flatMap(({ result }) => result ?? []);
  const hasFailed = errors.length > 0 || results.some(({ state }) => state === 'fail');
  if (!hasFailed && results.length === 0) suite.mode = 'skip';
  suite.result = {
    state: hasFailed ? 'fail' : results.length === 0 ? 'skip' : 'pass',
    startTime: results[0]?.startTime ?? startTime,
    duration: results.reduce((sum, { duration }) => sum + duration, 0),
    errors: errors.length > 0 ? errors : undefined,
  };
}

export function fileTaskOf(reported: ReportedFile, root: string, hasLocations: boolean): FileTask {
  const { path, project, startTime } = reported;
  const name = relativePath(root, path);
  const id = String(hashText(`${name}${project ?? ''}`));
  const own = {
    id,
    type: 'suite',
    name,
    mode: 'run',
    meta: {},
    tags: [],
    tasks: [],
    logs: logsOf(reported.output, id, startTime),
  };
  const file = { ...own, filepath: path.replaceAll('\\', '/'), projectName: project } as unknown as FileTask;
  file.file = file;
  for (const test of reported.tests) addTest(file, test, hasLocations);
  for (const suite of tasksIn(file))
    if (suite.type === 'suite') summarise(suite, startTime, suite === file ? reported.errors : []);
  return file;
}
