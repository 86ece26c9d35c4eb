// Which modules of a file are mocked, and by what (jest-runtime/src/index.ts and internals/MockState.ts).
import { isBuiltin } from 'node:module';
import { basename, dirname, join } from 'node:path';
import type { ModuleMocker } from 'jest-mock';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { isThenable } from '../../../../src/failure/condition.js';
import {
  type FileRun,
  type ModuleControl,
  markAsModule,
  needing,
  SafeMap,
  SafeSet,
  unpatched,
} from '../../../engine/index.js';
import { imaginedPath } from '../../../hosts/node/modules/module-mocks.js';
import { type Finder, finderOf } from './finder.js';
import { optionsOf } from './library.js';

type Factory = () => unknown;
type Metadata = ReturnType<ModuleMocker['getMetadata']>;

export class ModuleMocks {
  /** The callbacks of `onGenerateMock`. Each is shown a generated mock, and gives the one to use. */
  readonly reviewers: ((path: string, mock: unknown) => unknown)[] = [];
  isAutomatic: boolean;
  private readonly modules: ModuleControl;
  private readonly finder: Finder;
  // The keys are what `idOf` gives.
  private readonly explicit = new SafeMap<string, boolean>();
  private readonly factories = new SafeMap<string, Factory>();
  private readonly shapes = new SafeMap<string, Metadata>();
  private readonly virtual = new SafeSet<string>();
  /** The modules whose own imports are spared by `automock`. */
  private readonly deeplyReal = new SafeSet<string>();
  /** Each takes a mock away from `import`, which the loader serves. */
  private readonly undoings = new SafeMap<string, () => void>();
  /** The mocks that have been made. While modules are isolated, those from outside are still used. */
  private made = new SafeMap<string, unknown>();
  private endIsolation: (() => void) | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly mocker: ModuleMocker,
  ) {
    this.modules = needing(run.modules, 'jest');
    this.finder = finderOf(run);
    this.isAutomatic = optionsOf(run).projectConfig.automock;
  }

  get isUsed(): boolean {
    return this.explicit.size > 0;
  }

  /** Before Jest 30, `fs` and `node:fs` are mocked apart. */
  private plainName(name: string): string {
    return optionsOf(this.run).version >= 30 && isBuiltin(name) && isBuiltin(name.slice(5)) ? name.slice(5) : name;
  }

  private idOf(name: string, importer: string): string {
    const manual = isBuiltin(name) ? undefined : this.finder.manualMockOf(name);
    const imagined = this.virtual.size > 0 ? imaginedPath(name, importer) : '';
    if (manual || this.virtual.has(imagined)) return manual ?? imagined;
    return this.plainName(this.finder.resolve(name, importer));
  }

  private isMockedAutomatically(id: string, importer: string): boolean {
    const { unmockedModulePathPatterns: patterns } = optionsOf(this.run).projectConfig;
    const isListed = (file: string): boolean => patterns.some((pattern) => new RegExp(pattern).test(file));
    if (isBuiltin(id) || isListed(id)) return false;
    // A package that is real has its real dependencies.
    const isInRealPackage =
      isInNodeModules(importer) && isInNodeModules(id) && (isListed(importer) || this.explicit.get(importer) === false);
    if (!this.deeplyReal.has(importer) && !isInRealPackage) return true;
    this.deeplyReal.add(id);
    return false;
  }

  /** `require`. `load` gets the real module, by its file. */
  require(name: string, importer: string, load: (file: string) => unknown): unknown {
    const id = this.idOf(name, importer);
    const explicit = this.explicit.get(id);
    if (explicit ?? (this.isAutomatic && unpatched(() => this.isMockedAutomatically(id, importer))))
      return this.mockOf(id, name, importer);
    // A manual mock with the name that is asked for needs no call of `jest.mock`.
    const isManual = explicit !== false && id !== importer && id === this.finder.manualMockOf(name);
    return this.finder.load(isManual ? id : this.finder.resolve(name, importer), load);
  }

  /** Without a factory, one that was given earlier stands. */
  mock(name: string, importer: string, factory?: Factory, isVirtual = false): void {
    if (factory && isVirtual) this.virtual.add(imaginedPath(name, importer));
    const id = this.idOf(name, importer);
    this.explicit.set(id, true);
    if (factory) this.factories.set(id, factory);
    if (this.finder.isModule(id)) return;
    this.undoings.set(
      id,
      this.modules.mock(name, importer, () => this.mockOf(id, name, importer), { isVirtual }),
    );
  }

  unmock(name: string, importer: string, isDeep = false): void {
    const id = this.idOf(name, importer);
    this.explicit.set(id, false);
    if (isDeep) this.deeplyReal.add(id);
    this.undoings.get(id)?.();
  }

  /** For `import()` alone, so the factory may be async. */
  mockModule(name: string, importer: string, factory: Factory, isVirtual = false): void {
    if (typeof factory !== 'function') throw new TypeError('jest.unstable_mockModule() needs a factory.');
    this.modules.mock(name, importer, () => markAsModule(factory()), { isVirtual });
  }

  unmockModule(name: string, importer: string): void {
    this.modules.unmock(name, importer);
  }

  requireActual(name: string, importer: string): unknown {
    const load = (file: string): unknown => this.modules.actual(file, importer).require();
    return this.finder.load(this.finder.resolve(name, importer), load);
  }

  requireMock(name: string, importer: string): unknown {
    return this.mockOf(this.idOf(name, importer), name, importer);
  }

  private mockOf(id: string, name: string, importer: string): unknown {
    const { made } = this;
    if (made.has(id)) return made.get(id);
    const factory = this.factories.get(id);
    const manual = factory ? undefined : this.manualMockOf(id, name);
    const value = factory ? factory() : manual ? this.requireActual(manual, importer) : this.generate(name, importer);
    made.set(id, value);
    return value;
  }

  private manualMockOf(id: string, name: string): string | undefined {
    const beside = unpatched(() => join(dirname(id), '__mocks__', basename(id)));
    const isBeside = !isBuiltin(id) && unpatched(() => isFile(beside));
    return this.finder.manualMockOf(this.plainName(name)) ?? (isBeside ? beside : undefined);
  }

  /** An automatic mock. The real module is loaded apart, only to be looked at. */
  generate(name: string, importer: string): unknown {
    const file = this.finder.resolve(name, importer);
    if (!this.shapes.has(file)) {
      // A cycle that comes back here gets an empty object.
      this.shapes.set(file, this.mocker.getMetadata({}));
      const leave = this.enter(new SafeMap());
      try {
        this.shapes.set(file, this.mocker.getMetadata(this.requireActual(name, importer)));
      } finally {
        leave();
      }
    }
    const shape = this.shapes.get(file);
    if (!shape) throw new Error(`No automatic mock can be made of '${name}'. Give jest.mock a factory.`);
    return this.reviewers.reduce((mock, review) => review(file, mock), this.mocker.generateFromMetadata(shape));
  }

  /** Begins a registry of its own, with these mocks. Returns the function that ends it. */
  private enter(mocks: Map<string, unknown>): () => void {
    const { made } = this;
    const leave = this.modules.isolate();
    this.made = mocks;
    return () => {
      leave();
      this.made = made;
    };
  }

  reset(): void {
    this.endIsolation?.();
    this.made = new SafeMap();
    this.modules.reset();
  }

  /** Runs `work` with modules of its own. With `waits` that lasts until its promise has settled. */
  isolate(work: () => unknown, waits: boolean): unknown {
    if (this.endIsolation) throw new Error('isolateModules cannot be nested inside another isolateModules.');
    const leave = this.enter(unpatched(() => new SafeMap(this.made)));
    this.endIsolation = () => {
      this.endIsolation = undefined;
      leave();
    };
    const end = (): void => this.endIsolation?.();
    let pending: Promise<unknown> | undefined;
    try {
      const result = work();
      if (waits && isThenable(result)) pending = Promise.resolve(result).finally(end);
      return pending;
    } finally {
      if (!pending) end();
    }
  }
}
