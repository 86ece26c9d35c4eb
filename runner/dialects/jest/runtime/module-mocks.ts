// The methods of `jest` that replace modules, by Jest's rules for which stand-in a module gets and how long it lasts.
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import type { ModuleMocker } from 'jest-mock';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isThenable } from '../../../../src/failure/condition.js';
import type { FileRun } from '../../../engine/file-run.js';
import { type ModuleControl, markAsModule, needing } from '../../../engine/module-control.js';
import { imaginedPath } from '../../../hosts/node/modules/module-mocks.js';
import { manualMockOfFile } from '../../common/runtime/manual-mocks.js';
import { optionsOf } from './library.js';

type Factory = () => unknown;
type Metadata = ReturnType<ModuleMocker['getMetadata']>;

export class ModuleMocks {
  /** Each is shown a generated mock, and gives the one to use. */
  readonly reviewers: ((path: string, mock: unknown) => unknown)[] = [];
  private readonly modules: ModuleControl;
  // The keys are what `idOf` gives.
  private readonly factories = new Map<string, Factory>();
  private readonly undoings = new Map<string, () => void>();
  private readonly shapes = new Map<string, Metadata>();
  private readonly unmocked = new Set<string>();
  /** While all modules are mocked: those that have been for that reason. */
  private automatic: string[] | undefined;
  private made = new Map<string, unknown>();
  /** While modules are isolated: the function that ends it. */
  private endIsolation: (() => void) | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly mocker: ModuleMocker,
  ) {
    this.modules = needing(run.modules, 'jest');
    this.setAutomatic(optionsOf(run).automock);
  }

  private idOf(name: string, importer: string, isVirtual = false): string {
    const imagined = imaginedPath(name, importer);
    try {
      return this.modules.resolve(name, importer);
    } catch (error) {
      if (isVirtual || this.factories.has(imagined)) return imagined;
      throw error;
    }
  }

  /** Packages that have a file in `__mocks__` are mocked without a call. */
  mockPackages(names: string[]): void {
    for (const name of names) this.mock(name, join(optionsOf(this.run).rootDir, 'package.json'));
  }

  /** Without a factory, one that was given earlier stands. */
  mock(name: string, importer: string, factory?: Factory, isVirtual = false): void {
    const id = this.idOf(name, importer, isVirtual);
    if (factory) this.factories.set(id, factory);
    const undo = this.modules.mock(name, importer, () => this.standIn(id, name, importer), { isVirtual });
    this.undoings.set(id, undo);
  }

  /** For `import()` alone, so the factory may be async. */
  mockModule(name: string, importer: string, factory: Factory, isVirtual = false): void {
    if (typeof factory !== 'function') throw new TypeError('jest.unstable_mockModule() needs a factory.');
    const undo = this.modules.mock(name, importer, () => markAsModule(factory()), { isVirtual });
    this.undoings.set(this.idOf(name, importer, isVirtual), undo);
  }

  unmock(name: string, importer: string): void {
    const id = this.idOf(name, importer, true);
    this.undoings.get(id)?.();
    this.unmocked.add(id);
  }

  setAutomatic(isOn: boolean): void {
    for (const id of isOn ? [] : (this.automatic ?? [])) {
      if (!this.factories.has(id)) this.undoings.get(id)?.();
      this.undoings.delete(id);
    }
    this.automatic = isOn ? (this.automatic ?? []) : undefined;
  }

  /** Mocks a module that is about to be required, if all are. A package that is itself real has real imports. */
  consider(name: string, importer: string): void {
    if (!this.automatic || isBuiltin(name) || isInNodeModules(importer)) return;
    const id = this.idOf(name, importer, true);
    const isSpared = optionsOf(this.run).unmockedModulePathPatterns.some((pattern) => new RegExp(pattern).test(id));
    if (isSpared || this.unmocked.has(id) || this.undoings.has(id)) return;
    this.mock(name, importer);
    this.automatic.push(id);
  }

  requireActual(name: string, importer: string): unknown {
    return this.modules.actual(name, importer).require();
  }

  requireMock(name: string, importer: string): unknown {
    return this.standIn(this.idOf(name, importer), name, importer);
  }

  private standIn(id: string, name: string, importer: string): unknown {
    const { made } = this;
    if (made.has(id)) return made.get(id);
    const factory = this.factories.get(id);
    const manual = factory ? undefined : this.manualMockOf(id, name);
    const value = factory ? factory() : manual ? this.requireActual(manual, importer) : this.generate(name, importer);
    made.set(id, value);
    return value;
  }

  private manualMockOf(id: string, name: string): string | undefined {
    const { manualMocks } = optionsOf(this.run);
    const key = name.replace(/^node:/, '');
    if (Object.hasOwn(manualMocks, key)) return manualMocks[key];
    return isBuiltin(id) ? undefined : manualMockOfFile(id);
  }

  /** An automatic mock. The real module is loaded apart, only to be looked at. */
  generate(name: string, importer: string): unknown {
    const id = this.idOf(name, importer);
    if (!this.shapes.has(id)) {
      // A cycle that comes back here gets an empty object.
      this.shapes.set(id, this.mocker.getMetadata({}));
      const end = this.enter();
      try {
        this.shapes.set(id, this.mocker.getMetadata(this.requireActual(name, importer)));
      } finally {
        end();
      }
    }
    const shape = this.shapes.get(id);
    if (!shape) throw new Error(`No automatic mock can be made of '${name}'. Give jest.mock a factory.`);
    return this.reviewers.reduce((mock, review) => review(id, mock), this.mocker.generateFromMetadata(shape));
  }

  private enter(): () => void {
    const { made } = this;
    const leave = this.modules.isolate();
    this.made = new Map();
    return () => {
      leave();
      this.made = made;
    };
  }

  reset(): void {
    this.endIsolation?.();
    this.made = new Map();
    this.modules.reset();
  }

  /** Runs `work` with modules of its own. With `waits` that lasts until its promise has settled. */
  isolate(work: () => unknown, waits: boolean): unknown {
    if (this.endIsolation) throw new Error('isolateModules cannot be nested inside another isolateModules.');
    const leave = this.enter();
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
