import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { letChildrenRunTypeScript } from '../../../compiler/project/children.js';
import { noteUnobservable } from '../../../compiler/project/read-text.js';
import type { RuntimeAdapter } from '../../dialects/common/runtime/adapter.js';
import { API_KEY } from '../../engine/api/create-api.js';
import { FileRun, type Surroundings } from '../../engine/file-run.js';
import { loadFiles } from '../../engine/load-files.js';
import type { ModuleControl } from '../../engine/module-control.js';
import { runFile } from '../../engine/run-file.js';
import { finishSnapshots } from '../../engine/snapshots/load.js';
import { unpatched } from '../../engine/unpatched.js';
import { delayOptimizer } from '../../platform/delay-optimizer.js';
import type { Assignment, RunOptions } from '../../protocol/messages.js';
import { adaptersFor } from './adapters.js';
import { captureOutput } from './capture-output.js';
import { channel, expectRawOutput, leaveRawOutput } from './channel.js';
import { prepareUnloaded, startCoverage, withCoverage, writeCoverage } from './coverage/measure.js';
import { NodeActivity } from './engine/activity.js';
import { runExitListeners } from './engine/exit-listeners.js';
import { callFinder } from './engine/find-call.js';
import { installNodeHost } from './engine/node-host.js';
import { offerSpinPlace } from './engine/spin.js';
import { openEnvironment } from './environments/environment.js';
import { isOfJsdom, loadOncePerWorker } from './environments/lasting.js';
import { watchFsBinding } from './isolation/file-system-binding.js';
import { Guard } from './isolation/guard.js';
import { chooseLines } from './lines.js';
import { Loader } from './modules/loader.js';
import { Sharing } from './modules/sharing.js';
import type { LoadingStyle } from './modules/style.js';
import { loadSwitches } from './mutation/load.js';
import { showNodesAsMarkup } from './show-nodes.js';
import { createServed } from './virtual-modules.js';

const { mainModule } = process;
const loadControl = lazily<typeof import('./modules/control.js')>(bundlePath('module-control'));
const loadConfinement = lazily<typeof import('./confine-writes.js')>(bundlePath('confine-writes'));

const styleOf = (adapters: RuntimeAdapter[]): LoadingStyle =>
  withCoverage(adapters.find(({ style }) => style)?.style ?? {});

/** The process, made ready to run one test file after another. */
export class Worker implements Surroundings {
  readonly channel = channel;
  readonly activity = new NodeActivity();
  private control: ModuleControl | undefined;
  private adapters: RuntimeAdapter[];
  private readonly loader: Loader;
  /** A process for one file needs none. */
  private readonly guard: Guard | undefined;
  private isConfined = false;
  private closeWindow: (() => unknown) | undefined;

  constructor(public options: RunOptions) {
    installNodeHost(
      this.activity,
      callFinder(() => this.loader.sources),
    );
    startCoverage(options);
    if (options.showsOutput) leaveRawOutput();
    offerSpinPlace();
    showNodesAsMarkup();
    captureOutput();
    const noteNativeModule = (name: string, exports: unknown): void => {
      expectRawOutput();
      letChildrenRunTypeScript(exports);
      this.guard?.watchModule(name, exports);
    };
    watchFsBinding(() => {
      const reason = "reached beneath node:fs, by process.binding('fs')";
      this.guard?.giveUp(reason);
      noteUnobservable(reason);
    });
    this.adapters = adaptersFor(options);
    const served = createServed(options, this.adapters);
    this.loader = new Loader(options, served, styleOf(this.adapters), {
      noteNativeModule,
      noteCode: (code) => this.guard?.builtIns.watchCostlyGlobals(code),
      isLasting: isOfJsdom,
      keep: (file, load) => loadOncePerWorker(this.guard, file, load),
    });
    Object.defineProperty(globalThis, API_KEY, { value: served.get('everycheck/test') });
    if (!options.isolatesProcess) this.guard = new Guard(this.activity, (file) => !!this.loader.sharing?.has(file));
    if (this.guard && options.shared?.length) this.loader.sharing = new Sharing(options.shared, this.guard);
    this.activity.assumeIdle();
    // Last, since Node's own modules lose their precompiled form once a flag has changed.
    if (!options.isBenchmarking) delayOptimizer();
  }

  readonly controlModules = (): ModuleControl => {
    this.control ??= loadControl().controlOf(this.loader);
    return this.control;
  };

  /** Takes the options of another project or a new run. What has been compiled stays, if it still means the same. */
  turnTo(options: RunOptions): void {
    startCoverage(options);
    this.options = options;
    this.loader.beginRun(options);
    this.adapters = adaptersFor(options);
    this.loader.restyle(createServed(options, this.adapters), styleOf(this.adapters));
  }

  private async loadTestFile(run: FileRun, path: string): Promise<void> {
    const { adapters } = this;
    // A file may have stubbed the iterator of arrays, so there is no `for…of` from here on.
    for (let index = 0; index < adapters.length; index++) adapters[index]?.beginTestFile?.(run);
    const exports = await this.loader.loadFile(path);
    for (let index = 0; index < adapters.length; index++) adapters[index]?.takeTestFile?.(run, exports);
  }

  private async load(run: FileRun): Promise<void> {
    const { adapters, loader, options } = this;
    const own = adapters.find((adapter) => adapter.style) ?? {};
    const style = withCoverage(own.styleFor?.(run) ?? loader.style);
    if (style !== loader.style) loader.restyle(loader.resolver.served, style);
    if (run.assignment.unloaded) return prepareUnloaded(run, style);
    this.closeWindow = openEnvironment(run, loader, this.guard, own);
    for (const adapter of adapters) if (adapter.beginFile) await adapter.beginFile(run);
    for (const file of options.imports ?? []) {
      const bindings = await loader.loadFile(file);
      for (const adapter of adapters) await adapter.takeSetUp?.(bindings);
    }
    await loadFiles(run, (path) => this.loadTestFile(run, path));
    for (let index = 0; index < adapters.length; index++) {
      const ending = adapters[index]?.endLoading?.(run);
      if (ending) await ending;
    }
    if (run.assignment.lines || run.assignment.linesByFile) unpatched(() => chooseLines(run));
  }

  private endFile(run: FileRun): void {
    for (let index = 0; index < this.adapters.length; index++) this.adapters[index]?.endFile?.(run);
    finishSnapshots(run);
  }

  /** Puts the process back. Says what the file left that makes it unfit for another. */
  private async restore(guard: Guard): Promise<string | undefined> {
    process.mainModule = mainModule;
    if (this.closeWindow) await this.closeWindow();
    this.closeWindow = undefined;
    if (this.loader.sharing) unpatched(() => this.loader.sharing?.settle());
    return guard.restoreObjects() ?? (await guard.restoreRest());
  }

  private confineWrites(folder: string | undefined): void {
    if (folder || this.isConfined) loadConfinement().confineWrites(this.options.root, folder);
    this.isConfined = !!folder;
  }

  /** Runs one file, and says whether this worker is fit for another. */
  async serve(assignment: Assignment): Promise<boolean> {
    const { guard, loader, options } = this;
    const folder = assignment.folder ?? options.folder;
    if (folder) process.chdir(folder);
    const { mutation } = assignment;
    const run = new FileRun(
      mutation ? loadSwitches().prepare(this, loader.sources, assignment.file, mutation) : this,
      assignment,
    );
    process.argv[1] = assignment.file;
    loader.begin(run);
    if (!mutation) this.confineWrites(assignment.writesOnlyIn);
    const { isProgram, isBusy } = await runFile(run, () => this.load(run), runExitListeners);
    if (!assignment.unloaded) this.endFile(run);
    // The watchdog must learn that the last step is over: filling the cache can take longer than that step may.
    channel.flush();
    const unfitFor = guard && (isBusy ? 'left work running' : await this.restore(guard));
    const isSlowedByCoverage = writeCoverage(loader.sources, assignment);
    loader.finish(run);
    const mustRestart = !guard || unfitFor !== undefined || isSlowedByCoverage;
    channel.send({ type: 'done', passed: run.journal.takePassed(), isProgram, mustRestart, unfitFor });
    return !mustRestart;
  }
}
