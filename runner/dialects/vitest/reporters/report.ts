// Writes the files of Vitest's own reporters, and calls a project's through the interface of its version.
import { join } from 'node:path';
import { Dispatcher, loadReporter, type Untyped } from '../../common/reporters/custom.js';
import { coverageMapOf, deliver, filesOf, type ReportJob, snapshotSummaryOf } from '../../common/reporters/results.js';
import { loadTestOptions } from '../config/test-options.js';
import { Entities } from './entities.js';
import { formatJson } from './json.js';
import { formatJunit } from './junit.js';
import { type FileTask, fileTaskOf, type Task, tasksIn } from './tasks.js';

/** As much of the `Vitest` object as has a meaning after a run. */
function contextOf(job: ReportJob, files: FileTask[]): { vitest: Untyped; entities: Entities } {
  const { root, version, config: given } = job.reporters;
  const config = { slowTestThreshold: 300, ...given, root, watch: false };
  const projects = new Map<string, object>();
  const projectOf = (name = ''): object => {
    if (!projects.has(name))
      projects.set(name, {
        name,
        config,
        globalConfig: config,
        vitest,
        getName: () => name,
        isRootProject: () => !name,
      });
    return projects.get(name) as object;
  };
  const entities = new Entities(projectOf);
  const { log, warn, error } = console;
  const vitest = {
    version: `${version}.0.0`,
    mode: 'test',
    config,
    logger: { log, warn, error, console, outputStream: process.stdout, errorStream: process.stderr },
    snapshot: { summary: snapshotSummaryOf(job.report) },
    projects: [] as object[],
    getProjectByName: projectOf,
    getRootProject: () => projectOf(),
    onClose: (listener: () => unknown) => process.once('beforeExit', listener),
    state: {
      idMap: new Map(files.flatMap(tasksIn).map((task) => [task.id, task])),
      getFiles: () => files,
      getFilepaths: () => files.map(({ filepath }) => filepath),
      getTestModules: () => files.map(entities.of),
      getReportedEntity: entities.of,
      getUnhandledErrors: () => [],
      getCountOfFailedTests: () => job.report.counts.failed,
    },
  };
  vitest.projects = [...new Set(files.map(({ projectName }) => projectOf(projectName)))];
  return { vitest, entities };
}

async function replay(dispatcher: Dispatcher, job: ReportJob, files: FileTask[]): Promise<void> {
  const { version } = job.reporters;
  const { vitest, entities } = contextOf(job, files);
  // Version 3 has both interfaces, and the later ones only the new.
  const callOld: Dispatcher['call'] = async (...given) => (version < 4 ? dispatcher.call(...given) : []);
  const callNew: Dispatcher['call'] = async (...given) => (version >= 3 ? dispatcher.call(...given) : []);
  const visit = async (task: Task): Promise<void> => {
    const isGroup = task.type === 'suite';
    const [start, end] =
      task === task.file
        ? ['onTestModuleStart', 'onTestModuleEnd']
        : isGroup
          ? ['onTestSuiteReady', 'onTestSuiteResult']
          : ['onTestCaseReady', 'onTestCaseResult'];
    await callNew(start, entities.of(task));
    for (const log of task.logs) await dispatcher.call('onUserConsoleLog', log);
    for (const child of isGroup ? task.tasks : []) await visit(child);
    await callNew(end, entities.of(task));
  };
  const modules = files.map(entities.of);
  await dispatcher.call('onInit', vitest);
  await callOld('onPathsCollected', vitest.state.getFilepaths());
  await callNew(
    'onTestRunStart',
    modules.map(({ moduleId, project }) => ({ moduleId, project })),
  );
  for (const file of files) {
    await callNew('onTestModuleQueued', entities.of(file));
    await callNew('onTestModuleCollected', entities.of(file));
    await callOld('onCollected', [file]);
    await visit(file);
    await dispatcher.call(
      'onTaskUpdate',
      tasksIn(file).map(({ id, result, meta }) => [id, result, meta]),
      [],
    );
  }
  const coverage = coverageMapOf(job);
  const hasFailed = files.some(({ result }) => result?.state === 'fail');
  if (coverage) await callNew('onCoverage', coverage);
  await callNew(
    'onTestRunEnd',
    modules,
    [],
    job.report.stopped?.reason === 'signal' ? 'interrupted' : hasFailed ? 'failed' : 'passed',
  );
  await callOld('onFinished', files, [], coverage);
}

export async function reportForVitest(job: ReportJob): Promise<void> {
  const { reporters } = job;
  const { list, root, config, configFile = join(root, 'vitest.config.js') } = reporters;
  const files = filesOf(job).map((file) => fileTaskOf(file, root, !!config.includeTaskLocation));
  const isLive = list.some(({ place }) => place !== undefined);
  const written: unknown[] = isLive ? [(await loadTestOptions(configFile, root)).reporters].flat() : [];
  const dispatcher = new Dispatcher();
  for (const { kind, name, file, place, options: plain } of list) {
    const [live, options = plain] = place === undefined ? [] : [written[place]].flat();
    if (kind === 'inline') await dispatcher.add(name, async () => live);
    else if (kind === 'module')
      await dispatcher.add(name, async () => new (await loadReporter(name, reporters))(options));
    else if (name === 'json') await dispatcher.attempt(name, () => deliver(formatJson(files, job), file));
    else if (name === 'junit') await dispatcher.attempt(name, () => deliver(formatJunit(files, options), file));
  }
  await replay(dispatcher, job, files);
}
