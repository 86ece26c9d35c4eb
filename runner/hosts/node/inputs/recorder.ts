// Records what each test file of one run depends on.

import { dirname, extname } from 'node:path';
import { OWN_FOLDER } from '../../../../compiler/installation.js';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { watchReads } from '../../../../compiler/project/read-text.js';
import { isPath } from '../../../../compiler/project/resolve.js';
import { append, SafeMap, SafeSet, SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import type { Inputs, PathInput, PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, shortHash } from '../../../protocol/inputs-fingerprint.js';
import type { RunOptions } from '../../../protocol/messages.js';
import { isKeptForWorker } from '../isolation/keep-for-worker.js';
import type { Source } from '../modules/source.js';
import { FileInputs, isInside, type Reading, readingOf } from './file-inputs.js';
import { observeFileSystem, observeStreamsAndPromises } from './file-system.js';
import { consultSettings, type Question, searchOf } from './module-inputs.js';
import { observeCalls } from './observe-calls.js';
import { OutsideWorld } from './outside-world.js';
import { Variables } from './variables.js';

/** The functions that are observed stay so after the run, and report to whichever file is running. */
let current: FileInputs | undefined;
/** Present while the loader's reads belong to one module or search. */
let collected: Question[] | undefined;

/** Node's own search for a module calls `fs` too. */
const observerOf = (): FileInputs | undefined => (collected ? undefined : current);

/** The calls of Node's modules that reach files or programs without `node:fs`. */
const UNOBSERVABLE_CALLS: Record<string, [methods: string[], reason: string] | undefined> = {
  'node:child_process': [['spawnSync', 'execSync', 'execFileSync'], 'started a process'],
  'node:process': [['loadEnvFile'], 'called process.loadEnvFile'],
};

export class InputRecorder {
  private readonly ofSources = new SafeWeakMap<Source, Reading[]>();
  private readonly ofSearches = new SafeMap<string, Reading[]>();
  /** Installed packages are taken not to change during a run, so each question about them is answered once. */
  private readonly ofPackages = new SafeMap<string, Reading>();
  private readonly world = new OutsideWorld(isKeptForWorker);
  private nativeModulesSeen = new SafeSet<string>();
  private used = new SafeSet<Reading[]>();
  private variables = new Variables();

  /** `lasting` has the modules that an earlier run has loaded for the worker's life. They count for every file. */
  constructor(readonly lasting: Set<Reading[]> = new SafeSet()) {}

  begin({ root, shared }: RunOptions): void {
    current = new FileInputs(root);
    this.used = new SafeSet();
    this.nativeModulesSeen = new SafeSet();
    this.variables = new Variables();
    this.world.begin();
    this.noteNativeModule('node:process', process);
    watchReads({
      path: (question, path) => this.noteRead(question, path),
      variable: (name) => this.variables.note(name),
    });
    if (shared?.length) this.giveUp('shares packages with other files');
  }

  /** Call before a module of the project runs. */
  observeVariables(): void {
    this.variables.observe();
  }

  giveUp(reason: string): void {
    current?.giveUp(reason);
  }

  /** Call with each of Node's modules, and each native addon, before a test gets it. */
  noteNativeModule(name: string, exports: object): void {
    const [methods = [], reason = ''] = UNOBSERVABLE_CALLS[name] ?? [];
    // Observing all of `fs` slows the runner's own work. jsdom, which every window loads, reads files in just these ways.
    if (name === 'node:fs' && isKeptForWorker()) {
      observeStreamsAndPromises(exports, observerOf);
      return;
    }
    if (this.nativeModulesSeen.has(name)) return;
    this.nativeModulesSeen.add(name);
    for (const method of methods) observeCalls(exports, method, observerOf, (file) => file.giveUp(reason));
    if (name === 'node:fs') observeFileSystem(Reflect.get(exports, 'promises'), observerOf);
    if (name === 'node:fs' || name === 'node:fs/promises') observeFileSystem(exports, observerOf);
    else if (!name.startsWith('node:')) this.giveUp('loaded a native addon');
    else if (/^node:(sqlite|wasi|ffi)$/.test(name)) this.giveUp(`loaded ${name}`);
  }

  private noteRead(question: PathQuestion, path: string): void {
    if (collected) append(collected, [question, path]);
    else if (!current?.hasRead(question, path))
      unpatched(() => isInside(OWN_FOLDER, path) || current?.read(question, path, true));
  }

  private collect<Result>(into: Question[], work: () => Result): Result {
    const outer = collected;
    collected = into;
    try {
      return work();
    } finally {
      collected = outer;
    }
  }

  private answer(questions: Question[]): Reading[] {
    return questions.map(([question, path]) => {
      const key = `${question} ${path}`;
      const reading = this.ofPackages.get(key) ?? readingOf(question, path, true);
      if (isInNodeModules(path)) this.ofPackages.set(key, reading);
      return reading;
    });
  }

  private use(readings: Reading[]): void {
    (isKeptForWorker() ? this.lasting : this.used).add(readings);
  }

  /** Call each time that a module is used, whether it is read again or not. `bytes` are those on the disk. */
  useSource(source: Source, bytes: Buffer): void {
    const readings =
      this.ofSources.get(source) ??
      unpatched((): Reading[] => {
        const { file: path } = source;
        const questions: Question[] = [];
        this.collect(questions, () => consultSettings(path));
        return [{ question: 'content', path, answer: shortHash(bytes), isOfLoader: true }, ...this.answer(questions)];
      });
    this.ofSources.set(source, readings);
    this.use(readings);
  }

  /** Runs `find`, which gives a module or throws. */
  search<Found>(specifier: string, importer: string, find: () => Found, pathOf: (found: Found) => string): Found {
    const key = `${dirname(importer)}\0${extname(importer)}\0${specifier}`;
    const probes: Question[] = [];
    let found: string | undefined;
    try {
      const result = this.collect(probes, find);
      found = pathOf(result);
      return result;
    } finally {
      const readings =
        this.ofSearches.get(key) ??
        unpatched(() => this.answer([...(isPath(specifier) ? [] : probes), ...searchOf(specifier, importer, found)]));
      this.ofSearches.set(key, readings);
      this.use(readings);
    }
  }

  /** The inputs of the file's modules. One that has changed since it was worked out may have led elsewhere by now. */
  private moduleReadings(file: FileInputs): Reading[] {
    const now = new Fingerprints();
    const readings = [...new Set([...this.used, ...this.lasting].flat())].filter(({ path }) => !file.isOwn(path));
    const changed = readings.find(
      ({ question, path, answer }) =>
        question !== 'content' && !isInNodeModules(path) && now.of(question, path) !== answer,
    );
    if (changed) file.giveUp(`looked for ${changed.path}, which changed during the run`);
    return readings;
  }

  finish(): Inputs {
    const file = current as FileInputs;
    const { root } = file;
    current = undefined;
    watchReads(undefined);
    const outside = this.world.end();
    return unpatched(() => {
      const paths = portable([...this.moduleReadings(file), ...file.reads()], root);
      const { names, areListed: listsVariables } = this.variables;
      return {
        paths,
        written: portable(file.writes(), root),
        variables: [...names],
        listsVariables,
        unobservable: file.unobservable ?? outside,
      };
    });
  }
}

/** Each reading once, with a path that holds in a copy of the project. */
function portable(readings: Reading[], root: string): PathInput[] {
  const inputs = new Map<string, PathInput>();
  for (const { question, path, answer, isOfLoader } of readings) {
    const key = `${question} ${path} ${answer}`;
    if (!inputs.has(key))
      inputs.set(key, [question, isOfLoader || isInside(root, path) ? relativePath(root, path) : path, answer]);
  }
  return [...inputs.values()];
}
