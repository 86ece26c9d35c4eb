// Small projects in temporary folders, with this package linked in, for tests that run the real command.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'everycheck/test';
import { lacks } from './lacks.js';

export const REPOSITORY = resolve(import.meta.dirname, '../..');
export const CLI = join(REPOSITORY, 'dist/bin/everycheck.cjs');

/** The first line of most test files here. */
export const IMPORTS =
  "import { afterAll, afterEach, beforeAll, beforeEach, bench, check, close, describe, ensure, equal, exits, knownIssue, level, mock, rejects, skip, test, throws } from 'everycheck/test';";

/** The core is a part of this package; scripts/try-core.js tries its own tarball. */
const OURS = ['everycheck', 'everycheck-core'];

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder from which this package can be imported, and the named ones of its own. */
function createRoot(name, packages) {
  const canLink = !lacks('symbolic links');
  // Where no link can be made, .ci/windows has put the packages in the folders above.
  const parent = join(tmpdir(), canLink || packages.length === 0 ? '' : 'with-packages');
  folders.push(realpathSync(mkdtempSync(join(parent, 'everycheck-test-'))));
  const root = join(folders.at(-1), name);
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const linked of canLink ? ['everycheck', ...packages] : []) {
    const link = join(root, 'node_modules', linked);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(OURS.includes(linked) ? REPOSITORY : join(REPOSITORY, 'node_modules', linked), link, 'junction');
  }
  return root;
}

// None of these may reach a run from the machine that the tests are on.
const UNSET = ['CI', 'FORCE_COLOR', 'NO_COLOR', 'GITHUB_WORKSPACE', 'NODE_EXTRA_CA_CERTS', 'EVERYCHECK_RELEASE'];
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNSET.includes(name)));

export async function until(condition, ms = 20_000) {
  for (const deadline = Date.now() + ms; !condition(); await new Promise((resolve) => setTimeout(resolve, 10))) {
    if (Date.now() > deadline) throw new Error(`Still false after ${ms} ms: ${condition}`);
  }
}

export class Project {
  root;

  /** A test file that imports nothing of everycheck gets `IMPORTS` put before its first line, on that line. */
  constructor(files, { folder = 'project', links = [] } = {}) {
    this.root = createRoot(folder, links);
    this.write({ 'package.json': { type: 'module' }, ...files });
  }

  path(name) {
    return join(this.root, name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      let data = typeof contents === 'string' || contents instanceof Buffer ? contents : JSON.stringify(contents);
      if (/\.(test|bench)\.ts$/.test(name) && typeof data === 'string' && !data.includes('everycheck'))
        data = IMPORTS + data;
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), data);
    }
    return this;
  }

  /** Starts a command. `output` grows as it writes, and `ended` gives it with the exit status. */
  start(command, args, { env = {}, cwd = '.' } = {}) {
    const child = spawn(command, args, {
      cwd: this.path(cwd),
      env: { ...ENVIRONMENT, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    const ended = new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status, signal) => resolve({ ...output, status, signal }));
    });
    return { child, output, ended };
  }

  node(args, options) {
    return this.start(process.execPath, args, options).ended;
  }

  run(args = [], options = {}) {
    return this.node([CLI, ...args], options);
  }

  /** Runs with the JSON reporter. `statuses` has each test's status by its name. */
  async report(args = [], options = {}) {
    const { stdout, stderr, status } = await this.run([...args, '--reporter', 'json'], options);
    if (stdout === '') throw new Error(`No report, and exit status ${status}: ${stderr}`);
    const report = JSON.parse(stdout);
    return {
      ...report,
      status,
      stderr,
      statuses: Object.fromEntries(report.tests.map((test) => [test.name, test.status])),
      test: (name) => report.tests.find((test) => test.name === name),
      messages: (name) => report.tests.find((test) => test.name === name).failures.map(({ message }) => message),
      /** What failed and why, which is what a reader wants when a run that should pass does not. */
      problems: report.tests.flatMap(({ name, failures }) =>
        failures.map(({ message, source, line }) => `${name}:${line} ${source ?? ''} ${message}`),
      ),
    };
  }
}
