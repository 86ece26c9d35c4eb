// What the modules of one run, and the searches for them, depend on. The loader remembers both from file to file, so
// their inputs are worked out once, and then count for every file that uses the module.

import { dirname, extname, isAbsolute } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isPath } from '../../../../compiler/project/resolve.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { append, SafeMap, SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import { attempt } from '../../../platform/attempt.js';
import type { PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, shortHash } from '../../../protocol/inputs-fingerprint.js';
import type { Source } from '../modules/source.js';
import { ModuleSearch, type Question } from './module-search.js';
import type { Reading } from './readings.js';

let serial = 0;

/** The inputs of one module or search. */
export class InputGroup {
  /** Tells it from the other groups of this worker. */
  readonly serial = ++serial;
  private known: Reading[] | undefined;

  /** Installed packages are taken not to change during a run, so their inputs are worked out together, after a file. */
  constructor(
    readonly isOfPackage: boolean,
    private readonly workOut: () => Reading[],
  ) {
    if (!isOfPackage) this.known = unpatched(workOut);
  }

  get readings(): Reading[] {
    this.known ??= this.workOut();
    return this.known;
  }
}

/** Present while the loader's reads belong to one module or search. */
let collected: Question[] | undefined;

export const isCollecting = (): boolean => !!collected;

function collect<Result>(into: Question[], work: () => Result): Result {
  const outer = collected;
  collected = into;
  try {
    return work();
  } finally {
    collected = outer;
  }
}

export class ModuleInputs {
  private readonly ofSources = new SafeWeakMap<Source, InputGroup>();
  private readonly groups = new SafeMap<string, InputGroup>();
  private readonly ofLists = new SafeWeakMap<object, InputGroup[]>();
  /** The package.json files that bear on each folder of an installed package. */
  private readonly ofPackageFolders = new SafeMap<string, Reading[]>();
  /** Installed packages are taken not to change during a run, so each question about them is answered once. */
  private readonly packages = new Fingerprints();
  private readonly places = new ModuleSearch((path) => this.diskFor(path).of('type', path) === 'folder');

  /** `use` is told of a group each time that the running file relies on it. */
  constructor(private readonly use: (group: InputGroup) => void) {}

  private diskFor(path: string): Fingerprints {
    return isInNodeModules(path) ? this.packages : new Fingerprints();
  }

  private answer(questions: Question[]): Reading[] {
    return questions.map(([question, path]) => {
      return { question, path, answer: this.diskFor(path).of(question, path), isOfLoader: true };
    });
  }

  /** Takes a read of the runner, if it belongs to a module, a search or an installed package. Says whether it does. */
  takeRead(question: PathQuestion, path: string): boolean {
    if (collected) append(collected, [question, path]);
    else if (isInNodeModules(path)) this.useGroup(`${question} ${path}`, path, () => [[question, path]]);
    else return false;
    return true;
  }

  /** Has the lookups of a file's package.json and tsconfig.json say what they read, also if that makes them fail. */
  private settingsOf(file: string, isOfPackage: boolean): Reading[] {
    const folder = dirname(file);
    const known = this.ofPackageFolders.get(folder);
    if (known) return known;
    const questions: Question[] = [];
    collect(questions, () => attempt(() => [nearestPackage(folder), isOfPackage || tsconfigOf(file)]));
    const readings = this.answer(questions);
    if (isOfPackage) this.ofPackageFolders.set(folder, readings);
    return readings;
  }

  /** `bytes` are those on the disk. */
  useSource(source: Source, bytes: Buffer): void {
    const { file: path } = source;
    if (!this.ofSources.has(source)) {
      const isOfPackage = isInNodeModules(path);
      const workOut = (): Reading[] => [
        { question: 'content', path, answer: shortHash(bytes), isOfLoader: true },
        ...this.settingsOf(path, isOfPackage),
      ];
      this.ofSources.set(source, new InputGroup(isOfPackage, workOut));
    }
    this.use(this.ofSources.get(source) as InputGroup);
  }

  /** For the reads of a tool, such as a transformer. */
  useList(reads: readonly Question[]): void {
    const groupOf = (isOfPackage: boolean): InputGroup =>
      new InputGroup(isOfPackage, () => this.answer(reads.filter(([, path]) => isInNodeModules(path) === isOfPackage)));
    const groups = this.ofLists.get(reads) ?? [groupOf(false), groupOf(true)];
    this.ofLists.set(reads, groups);
    for (const group of groups) this.use(group);
  }

  /** `place` is the path that the questions are asked for. */
  private useGroup(key: string, place: string, questionsOf: () => Question[]): void {
    if (!this.groups.has(key)) {
      const consulted: Question[] = [];
      const workOut = (): Reading[] => this.answer([...collect(consulted, questionsOf), ...consulted]);
      this.groups.set(key, new InputGroup(isInNodeModules(place), workOut));
    }
    this.use(this.groups.get(key) as InputGroup);
  }

  /** Runs the loader's `find`, which gives a module or throws. */
  search<Found>(specifier: string, importer: string, find: () => Found, pathOf: (found: Found) => string): Found {
    const probes: Question[] = [];
    let found: string | undefined;
    try {
      const result = collect(probes, find);
      found = pathOf(result);
      return result;
    } finally {
      const isWithinPackage = isPath(specifier) && isInNodeModules(importer);
      if (found === undefined || (isAbsolute(found) && !isWithinPackage))
        this.useGroup(`${dirname(importer)}\0${extname(importer)}\0${specifier}\0${found}`, importer, () => [
          ...(isPath(specifier) ? [] : probes),
          ...this.places.ofImport(specifier, importer, found),
        ]);
    }
  }

  /** For a search that is not the loader's. See `ModuleSearch.from`. */
  noteSearch(specifier: string, folder: string, moduleFolders: readonly string[] | undefined): void {
    if (specifier[0] === '.' && isInNodeModules(folder)) return;
    this.useGroup(`${folder}\0${specifier}\0${moduleFolders?.length}`, folder, () =>
      this.places.from(folder, specifier, moduleFolders),
    );
  }
}
