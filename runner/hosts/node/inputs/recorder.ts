// Records what each test file of one run depends on.

import fs from 'node:fs';
import { OWN_FOLDER } from '../../../../compiler/installation.js';
import { compilerIdentity } from '../../../../compiler/project/compiler-identity.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { type Exchange, watchReads } from '../../../../compiler/project/read-text.js';
import { isUnpatched, SafeSet, unpatched } from '../../../engine/unpatched.js';
import type { Inputs, PackageInputs, PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, shortHash } from '../../../protocol/inputs-fingerprint.js';
import type { RunOptions } from '../../../protocol/messages.js';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';
import { isKeptForWorker } from '../isolation/keep-for-worker.js';
import { FileInputs } from './file-inputs.js';
import { observeFileSystem } from './file-system.js';
import { type InputGroup, isCollecting, ModuleInputs } from './module-inputs.js';
import { observeCalls } from './observe-calls.js';
import { OutsideWorld } from './outside-world.js';
import { answerInputOf, portable, type Reading } from './readings.js';
import { Variables } from './variables.js';

/** The functions that are observed stay so after the run, and report to whichever file is running. */
let current: { file: FileInputs; variables: Variables } | undefined;

/** Node's own search for a module calls `fs` too. */
const observerOf = (): FileInputs | undefined => (isCollecting() || isUnpatched() ? undefined : current?.file);

function observeFiles(): void {
  observeFileSystem(fs, observerOf);
  observeFileSystem(fs.promises, observerOf);
}

// Before any test or tool can hold on to one of the functions.
observeFiles();

/** The calls of Node's modules that reach files or programs without `node:fs`. */
const UNOBSERVABLE_CALLS: Record<string, [methods: string[], reason: string] | undefined> = {
  'node:child_process': [['spawnSync', 'execSync', 'execFileSync'], 'started a process'],
  'node:process': [['loadEnvFile'], 'called process.loadEnvFile'],
};
/** The functions of `node:os` that read variables without `process.env`. */
const HIDDEN_READS = { homedir: ['HOME', 'USERPROFILE'], tmpdir: ['TMPDIR', 'TMP', 'TEMP'] };

/** The inputs of the modules that are loaded once for the worker, such as jsdom's. */
export interface LastingInputs {
  groups: Set<InputGroup>;
  unobservable?: string;
}

export class InputRecorder {
  readonly modules = new ModuleInputs((group) => (this.isLasting() ? this.lasting.groups : this.used).add(group));
  private readonly world = new OutsideWorld(isKeptForWorker);
  /** The id of each list of packages' inputs that has been sent, by the serials of its groups. */
  private readonly sent = new Map<string, string>();
  private nativeModulesSeen = new SafeSet<string>();
  private used = new SafeSet<InputGroup>();
  private exchanges = new SafeSet<Exchange>();
  private usesLasting = false;

  /** `isLasting` says whether a lasting module is being loaded. `lasting` may come from an earlier run. */
  constructor(
    private readonly isLasting: () => boolean,
    readonly lasting: LastingInputs = { groups: new SafeSet() },
  ) {}

  begin({ root, shared }: RunOptions): void {
    // It reads the manifests of our own dependencies, once. Those are among the versions, and no file's inputs.
    compilerIdentity();
    const variables = new Variables();
    current = { file: new FileInputs(root), variables };
    this.used = new SafeSet();
    this.exchanges = new SafeSet();
    this.usesLasting = false;
    this.nativeModulesSeen = new SafeSet();
    this.world.begin();
    this.noteNativeModule('node:process', process);
    watchReads({
      path: (question, path) => this.noteRead(question, path),
      paths: (reads) => this.modules.useList(reads),
      variable: (name) => variables.note(name),
      search: (specifier, folder, moduleFolders) => this.modules.noteSearch(specifier, folder, moduleFolders),
      exchange: (exchange) => this.exchanges.add(exchange),
      unobservable: (reason) => this.giveUp(reason),
    });
    if (shared?.length) this.giveUp('shares packages with other files');
  }

  /** Call before a module of the project runs. */
  observeVariables(): void {
    current?.variables.observe();
  }

  /** Call when the file is given a lasting module. All of those then count for it. */
  useLasting(): void {
    this.usesLasting = true;
  }

  private giveUp(reason: string): void {
    if (this.isLasting()) this.lasting.unobservable ??= reason;
    current?.file.giveUp(reason);
  }

  /** Call with each of Node's modules, and each native addon, before a test gets it. */
  noteNativeModule(name: string, exports: object): void {
    if (this.nativeModulesSeen.has(name)) return;
    this.nativeModulesSeen.add(name);
    unpatched(() => {
      const [methods = [], reason = ''] = UNOBSERVABLE_CALLS[name] ?? [];
      for (const method of methods) observeCalls(exports, method, observerOf, (file) => file.giveUp(reason));
      for (const [method, names] of name === 'node:os' ? Object.entries(HIDDEN_READS) : [])
        observeCalls(exports, method, observerOf, () => names.map((each) => current?.variables.note(each)));
      if (!name.startsWith('node:')) this.giveUp('loaded a native addon');
      else if (/^node:(sqlite|wasi|ffi)$/.test(name)) this.giveUp(`loaded ${name}`);
    });
    // If this worker has run files without recording, isolation puts `fs` back as it was then.
    if (name === 'node:fs' || name === 'node:fs/promises') observeFiles();
  }

  private noteRead(question: PathQuestion, path: string): void {
    const file = current?.file;
    if (!file || isAtOrBelow(path, OWN_FOLDER) || this.modules.takeRead(question, path)) return;
    if (!file.hasRead(question, path)) unpatched(() => file.read(question, path, true));
  }

  /** A search of the project that would now end otherwise may have led elsewhere for this file. */
  private projectReadings(groups: InputGroup[], file: FileInputs): Reading[] {
    const now = new Fingerprints();
    const readings = groups.flatMap((group) => group.readings).filter(({ path }) => !file.isOwn(path));
    const changed = readings.find(
      ({ question, path, answer }) =>
        question !== 'content' && !isInNodeModules(path) && now.of(question, path) !== answer,
    );
    if (changed) file.giveUp(`looked for ${changed.path}, which changed during the run`);
    return readings;
  }

  /** Many files load the same packages, with thousands of inputs. So each such list is sent once. */
  private packageInputs(groups: InputGroup[], root: string): PackageInputs {
    const key = groups.map(({ serial }) => serial).join();
    const known = this.sent.get(key);
    if (known) return { id: known };
    const paths = portable(
      groups.flatMap((group) => group.readings),
      root,
    );
    const id = shortHash(JSON.stringify(paths));
    this.sent.set(key, id);
    return { id, paths };
  }

  finish(): Inputs {
    const { file, variables } = current as NonNullable<typeof current>;
    const { root } = file;
    current = undefined;
    watchReads(undefined);
    const outside = this.world.end();
    return unpatched(() => {
      const lasting = this.usesLasting ? this.lasting : undefined;
      // A package that the file has written itself is not installed.
      const isInstalled = ({ isOfPackage, readings }: InputGroup): boolean =>
        isOfPackage && !(file.hasWritten && readings.some(({ path }) => file.isOwn(path)));
      const used = [...this.used];
      const ofProject = used.filter((group) => !isInstalled(group));
      const lists = [[...(lasting?.groups ?? [])], used.filter(isInstalled)].filter((groups) => groups.length > 0);
      return {
        paths: portable([...this.projectReadings(ofProject, file), ...file.reads()], root),
        packages: lists.map((groups) => this.packageInputs(groups, root)),
        answers: [...this.exchanges].map((exchange) => answerInputOf(exchange, root)),
        written: portable(file.writes(), root),
        variables: [...variables.names],
        listsVariables: variables.areListed,
        unobservable: file.unobservable ?? outside ?? lasting?.unobservable,
      };
    });
  }
}
