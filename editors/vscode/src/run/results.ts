// Passes the events of one project's run on to VS Code.
import type * as vscode from 'vscode';
import type { Failure, Report, RunnerEvent, TestResult } from '../../../../runner/node.js';
import { parseTestId, type TestFile } from '../../../../runner/protocol/test-id.js';
import { terminalText } from '../plain-text.js';
import type { ProjectTree } from '../tree/project-tree.js';
import { childrenOf, type Selection } from '../tree/selection.js';
import { fileCoverage } from './coverage.js';
import { failureMessage, failureText } from './failure-message.js';
import type { Pacer } from './pacer.js';

// The window draws a test's row and all those above it for each change, which takes longer than a quick test does.
/** A larger run does not mark its tests as queued. */
const MAX_QUEUED = 200;
/** A shorter time is not shown, since it would change the sum in every row above. */
const MIN_SHOWN_MS = 10;

export class Results {
  /** A result comes up to three times, and only what is new in it is passed on. */
  private readonly shown = new Map<vscode.TestItem, Set<string>>();
  private readonly ended = new Set<string | undefined>();
  private readonly uriOf = (path: string): vscode.Uri => this.tree.uriOf(path);

  constructor(
    private readonly openRun: () => vscode.TestRun,
    private readonly tree: ProjectTree,
    private readonly selection: Selection,
    private readonly pacer: Pacer,
  ) {}

  private get run(): vscode.TestRun {
    return this.openRun();
  }

  private write(text: string, item?: vscode.TestItem): void {
    if (text) this.run.appendOutput(terminalText(text), undefined, item);
  }

  /** A hook's entry has no id, and goes to its file. The entries of the run itself go to the project. */
  private itemOf({
    id,
    ...entry
  }: Partial<Pick<TestResult, 'id' | 'file' | 'line' | 'column'>> & Partial<TestFile>): vscode.TestItem {
    if (id !== undefined) return this.tree.add(parseTestId(id)).add({ id, ...entry });
    return (entry.file && this.tree.find({ ...entry, file: entry.file })?.item) || this.tree.item;
  }

  private isNew(item: vscode.TestItem, fact: unknown): boolean {
    const facts = this.shown.get(item) ?? new Set();
    const count = facts.size;
    this.shown.set(item, facts.add(JSON.stringify(fact)));
    return facts.size > count;
  }

  private enqueue(files: string[]): void {
    const paths = new Set(files);
    const tests: vscode.TestItem[] = [];
    const visit = (item: vscode.TestItem): void => {
      const file = this.tree.fileOf(item);
      if (file && !paths.has(file.path)) return;
      // A file whose tests are not yet known gets its state from them, and so must have none of its own.
      if (file?.testIdOf(item) !== undefined) tests.push(item);
      else childrenOf(item).forEach(visit);
    };
    this.selection.items.forEach(visit);
    if (tests.length <= MAX_QUEUED) for (const item of tests) this.run.enqueued(item);
  }

  /** Most tests have ended by the time that their start can be shown. */
  private start(test: TestFile & { id: string }): void {
    if (!this.ended.has(test.id)) this.run.started(this.itemOf(test));
  }

  private warn(item: vscode.TestItem, warnings: Failure[]): void {
    for (const warning of warnings)
      if (this.isNew(item, warning)) this.write(`Warning: ${failureText(warning)}\n`, item);
  }

  private takeResult(test: TestResult): void {
    const { id, name, status } = test;
    const durationMs = test.durationMs >= MIN_SHOWN_MS ? test.durationMs : undefined;
    const item = this.itemOf(test);
    this.warn(item, test.warnings);
    const failures = test.failures.filter((failure) => this.isNew(item, failure));
    if (!this.isNew(item, status) && failures.length === 0) return;
    if (status === 'passed') this.run.passed(item, durationMs);
    else if (status === 'skipped') this.run.skipped(item);
    else {
      const messages = failures.map((failure) => failureMessage(failure, item, this.uriOf));
      this.run[id === undefined ? 'errored' : 'failed'](item, messages, durationMs);
      for (const failure of failures) this.write(`FAIL ${name}\n${failureText(failure)}\n\n`, item);
    }
  }

  /** After a run of a whole file, the tests that it no longer has are removed. */
  private endFile({ file, tests }: Extract<RunnerEvent, { type: 'file-end' }>): void {
    for (const test of tests) this.takeResult(test);
    const own = this.tree.find(file);
    if (!own) return;
    this.warn(own.item, file.warnings);
    const isWhole = this.selection.ids?.includes(own.id) ?? true;
    // Any other entry says that the file or a group has failed, perhaps before all tests were defined.
    const named = tests.flatMap(({ id }) => (id === undefined || id === own.id ? [] : { id }));
    if (isWhole && named.length === tests.length) own.replace(named, 'run');
  }

  private takeEvent(event: RunnerEvent): void {
    if (event.type === 'run-start') this.enqueue(event.files);
    else if (event.type === 'test-start') this.start(event);
    else if (event.type === 'test-end') this.takeResult(event.test);
    else if (event.type === 'file-end') this.endFile(event);
    else if (event.type === 'output') this.write(event.text, this.itemOf(event));
    else if (event.type === 'note') this.write(`everycheck: ${event.text}\n`);
    else if (event.type === 'coverage') {
      this.write(event.text);
      for (const [path, counts] of Object.entries(event.files))
        this.run.addCoverage(fileCoverage(this.uriOf(path), counts));
    }
  }

  takeEvents(events: RunnerEvent[]): void {
    for (const event of events) {
      if (event.type === 'test-end') {
        this.ended.add(event.test.id);
        // New items do not wait, since the window draws the whole tree again for each batch of them.
        this.itemOf(event.test);
      }
      this.pacer.add(() => this.takeEvent(event));
    }
  }

  /** Resolves when all is shown. */
  async finish(report: Report): Promise<void> {
    this.pacer.add(() => this.takeReport(report));
    await this.pacer.done();
  }

  private takeReport({ tests, counts, durationMs, missedThresholds = [] }: Report): void {
    for (const test of tests) this.takeResult(test);
    for (const { name, message } of missedThresholds) this.write(`Coverage threshold missed (${name}): ${message}\n`);
    if (tests.length === 0) return;
    this.write(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped in ${durationMs} ms\n`);
  }
}
