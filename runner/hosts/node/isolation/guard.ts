import Module from 'node:module';
import { isBundledWithNode } from '../../../platform/caller.js';
import { UNEXPECTED_INTERNAL } from '../../../platform/node-internals.js';
import { BuiltIns } from './built-ins.js';
import type { Change } from './change.js';
import { Leftovers, type ResourceSource } from './leftovers.js';
import { Memory } from './memory.js';
import { RemovableProperties } from './removable.js';
import { Settings } from './settings.js';
import { Stdin } from './stdin.js';
import { Warnings } from './warnings.js';

/**
 * Puts the process back after each file, as it was when the guard was made. No package outlives a file, so none
 * relies on what it patched.
 */
export class Guard {
  readonly builtIns = new BuiltIns();
  readonly objects = this.builtIns.objects;
  private readonly warnings = new Warnings((reason) => this.giveUp(reason));
  private readonly removable = new RemovableProperties(this.objects, (object, key) => {
    if (object === process) this.warnings.noteDefinition(key);
  });
  private readonly stdin = new Stdin();
  private readonly settings = new Settings();
  private readonly memory = new Memory();
  private readonly leftovers: Leftovers;
  private restartReason: string | undefined;

  /** `isLasting` accepts the files of packages that do outlive a file. */
  constructor(resources: ResourceSource, isLasting: (file: string) => boolean) {
    this.leftovers = new Leftovers(resources, (file) => isBundledWithNode(file) || isLasting(file));
    this.builtIns.watchGlobals();
    this.watchModule('node:module', Module);
    if (UNEXPECTED_INTERNAL)
      this.giveUp(`ran on Node ${process.version}, where ${UNEXPECTED_INTERNAL} cannot be relied on`);
  }

  /** Watches one of Node's modules, or a native addon, from when a file first imports it. */
  watchModule(name: string, exports: unknown): void {
    if (Object(exports) !== exports) return;
    this.builtIns.watchModule(name, exports as object);
    // Loading these changes how events are emitted, in ways that they then rely on.
    if (/^node:(domain|repl)$/.test(name)) this.giveUp(`loaded ${name}`);
  }

  /** Says that a file has done something whose effects cannot be known, and so cannot be undone. */
  giveUp(reason: string): void {
    this.restartReason ??= reason;
  }

  /** Call before the global object is made to stand for a window. */
  expectWindow(): void {
    this.builtIns.watchCostlyGlobals();
    this.removable.coversGlobals = true;
  }

  private changes(): Change[] {
    return [...this.objects.changes(), ...this.settings.changes(), ...this.builtIns.calls.changes()];
  }

  /** Loads something that may outlive the file. `report` gets the changes that it made, to keep if it does. */
  record<Result>(load: () => Result, report: (changes: Change[]) => void): Result {
    const before = this.changes();
    const result = this.leftovers.excuse(load);
    const isNew = ({ subject, value }: Change): boolean =>
      !before.some((earlier) => earlier.subject === subject && Object.is(earlier.value, value));
    report(this.changes().filter(isNew));
    return result;
  }

  /** Undoes what a file has changed in objects, so that the runner can rely on them. Says what cannot be undone. */
  restoreObjects(): string | undefined {
    this.warnings.check();
    return this.objects.restore();
  }

  /** Undoes all else. Says why the worker is unfit for another file, if it is. */
  async restoreRest(): Promise<string | undefined> {
    const changes = [...this.settings.changes(), ...this.builtIns.calls.changes()];
    const stuck = changes.filter((change) => !change.undo());
    this.builtIns.calls.reset();
    this.removable.reset();
    this.stdin.reset();
    if (stuck.length > 0) return `left ${stuck[0]?.subject}, which cannot be undone`;
    // A hook or a listener may have run until now.
    const late = changes.length > 0 ? this.objects.restore() : undefined;
    return (
      late ?? (await this.leftovers.clear(() => this.objects.restore())) ?? this.restartReason ?? this.memory.reclaim()
    );
  }
}
