// How each runner is made to write a report, and how that is read.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { RunnerName } from '../../api/command-lines.js';
import type { FlagName } from '../../api.js';
import type { Outcome, Status, TestOutcome } from './outcome.js';

export type Findings = Pick<Outcome, 'tests' | 'otherFailures'>;

export interface Peer {
  /** Its spelling of the flags of ours that it has too. */
  spellings: Partial<Record<FlagName, string>>;
  /** Its own flags that `reportTo` takes the place of. */
  replaced: RegExp;
  /** The flags that have it write `report`. It may keep other files in `folder`. */
  reportTo(report: string, folder: string): string[];
  /** The flags that have it write coverage-summary.json. */
  summaryTo?(folder: string): string[];
  /** `output` is all that it printed. */
  read(report: string, output: string, cwd: string): Findings;
}

interface JestReport {
  testResults: {
    name: string;
    status: string;
    message?: string;
    assertionResults: { ancestorTitles: string[]; title: string; status: string }[];
  }[];
}

/** Vitest writes this format too. Its first major version begins each name with an empty title. */
function readJestReport(report: string): Findings {
  const { testResults } = JSON.parse(report) as JestReport;
  const tests = testResults.flatMap(({ name: file, assertionResults }) =>
    assertionResults.map(({ ancestorTitles, title, status }) => ({
      file,
      name: [...ancestorTitles.filter(Boolean), title].join(' > '),
      status: (status === 'passed' || status === 'failed' ? status : 'skipped') as Status,
    })),
  );
  const otherFailures = testResults
    .filter(
      ({ status, assertionResults }) =>
        status === 'failed' && !assertionResults.some((test) => test.status === 'failed'),
    )
    .map(({ name, message = '' }) => ({
      file: name,
      text: message.replace(/^\s*● Test suite failed to run/, '').trim(),
    }));
  return { tests, otherFailures };
}

/** A line that one of the two reporters below writes. Without a status, it is a failure that is no test's. */
type Line = Omit<TestOutcome, 'status'> & { status?: Status; key?: number };

function readLines(report: string, _: string, cwd: string): Findings {
  const lines: Line[] = report.split('\n').flatMap((text) => (text ? JSON.parse(text) : []));
  // Mocha may report one test several times: as passed, and then as failed.
  const latest = [...new Map(lines.map((line, index) => [line.key ?? `line ${index}`, line])).values()];
  return {
    tests: latest.flatMap(({ file, name, status }) => (status ? { file: resolve(cwd, file ?? ''), name, status } : [])),
    otherFailures: latest.flatMap(({ file, name, status }) =>
      status ? [] : { file: file && resolve(cwd, file), text: name },
    ),
  };
}

const MOCHA_REPORTER = `module.exports = function (runner) {
  const { writeSync, openSync } = require('node:fs');
  const { stringify } = JSON;
  const report = openSync(REPORT, 'w');
  const seen = new Map();
  const write = (test, status) => {
    if (!seen.has(test) || test.type !== 'test') seen.set(test, { key: count++ });
    const line = seen.get(test);
    if (line.status === 'failed') return;
    line.status = test.type === 'test' ? status : undefined;
    writeSync(report, stringify({ ...line, file: test.file, name: test.titlePath().join(' > ') }) + '\\n');
  };
  let count = 0;
  runner.on('pass', (test) => write(test, 'passed'));
  runner.on('fail', (test) => write(test, 'failed'));
  runner.on('pending', (test) => write(test, 'skipped'));
};
`;

const NODE_REPORTER = `import { existsSync } from 'node:fs';
export default async function* (events) {
  const titles = [];
  for await (const { type, data } of events) {
    if (type === 'test:start') titles.splice(data.nesting, Infinity, data.name);
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const { name, nesting, skip, todo, details } = data;
    const isFile = nesting === 0 && /\\.[cm]?[jt]s$/.test(name) && existsSync(name);
    const fails = type === 'test:fail' && !todo && !(skip && details.error?.failureType === 'cancelledByParent');
    const line = { file: isFile ? name : data.file, name: [...titles.slice(0, nesting), name].join(' > ') };
    if (!isFile && details.type !== 'suite') line.status = fails ? 'failed' : skip || todo ? 'skipped' : 'passed';
    else if (!fails || details.error?.failureType === 'subtestsFailed') continue;
    yield JSON.stringify(line) + '\\n';
  }
}
`;

function written(folder: string, name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const SHARED = { config: 'config', coverage: 'coverage', shard: 'shard', timeout: 'testTimeout', bail: 'bail' };
const BY_NAME = { grep: 'testNamePattern', 'test-name-pattern': 'testNamePattern' };

export const PEERS: Record<RunnerName, Peer> = {
  vitest: {
    spellings: {
      ...SHARED,
      ...BY_NAME,
      environment: 'environment',
      exclude: 'exclude',
      globals: 'globals',
      project: 'project',
      retries: 'retry',
      'allow-empty': 'passWithNoTests',
      'allow-only': 'allowOnly',
    },
    replaced: /^(reporter|outputFile(\..*)?|run|watch|coverage\.(reporter|reportsDirectory))$/,
    reportTo: (report) => ['--run', '--reporter=json', '--reporter=dot', `--outputFile.json=${report}`],
    summaryTo: (folder) => ['--coverage.reporter=json-summary', `--coverage.reportsDirectory=${folder}`],
    read(report, output) {
      const { tests, otherFailures } = readJestReport(report);
      const unhandled = /Vitest caught \d+ unhandled errors?/.exec(output) ?? [];
      return { tests, otherFailures: [...otherFailures, ...unhandled.map((text) => ({ text }))] };
    },
  },
  jest: {
    spellings: {
      ...SHARED,
      ...BY_NAME,
      ci: 'ci',
      environment: 'env',
      project: 'selectProjects',
      'allow-empty': 'passWithNoTests',
    },
    replaced: /^(json|outputFile|watch(All)?|coverage(Reporters|Directory))$/,
    reportTo: (report) => ['--watchAll=false', '--json', `--outputFile=${report}`],
    summaryTo: (folder) => ['--coverageReporters=json-summary', `--coverageDirectory=${folder}`],
    read: readJestReport,
  },
  mocha: {
    spellings: {
      config: 'config',
      grep: 'grep',
      'test-name-pattern': 'grep',
      timeout: 'timeout',
      retries: 'retries',
      bail: 'bail',
      exclude: 'ignore',
      import: 'require',
    },
    replaced: /^(reporter(-option)?|watch)$/,
    reportTo: (report, folder) => [
      `--reporter=${written(
        folder,
        'reporter.cjs',
        MOCHA_REPORTER.replace('REPORT', () => JSON.stringify(report)),
      )}`,
    ],
    read: readLines,
  },
  'node-test': {
    spellings: {
      grep: 'test-name-pattern',
      'test-name-pattern': 'test-name-pattern',
      timeout: 'test-timeout',
      import: 'import',
    },
    replaced: /^(test|test-reporter(-destination)?|watch)$/,
    reportTo: (report, folder) => [
      '--test',
      `--test-reporter=${pathToFileURL(written(folder, 'reporter.mjs', NODE_REPORTER))}`,
      `--test-reporter-destination=${report}`,
    ],
    read: readLines,
  },
};

/** The totals in the coverage-summary.json of a folder. */
export function summaryIn(folder: string): Outcome['coverage'] {
  const file = join(folder, 'coverage-summary.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).total : undefined;
}
