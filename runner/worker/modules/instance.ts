import type { Source } from './source.js';
import type { Target } from './target.js';

interface Export {
  get: () => unknown;
  /** The module that declares it, where that is known. */
  origin?: Instance;
}

const TAG = { value: 'Module' };

/** One evaluation of a module. */
export class Instance {
  readonly namespace: Record<string, unknown> = Object.defineProperty(Object.create(null), Symbol.toStringTag, TAG);
  /** Present for a project's ES module; Node loads the rest. */
  source: Source | undefined;
  body: Generator | AsyncGenerator | undefined;
  dependencies: Instance[] = [];
  getters: [name: string, get: () => unknown][] = [];
  /** Made only for a module that does not declare all its exports itself. */
  exports: Map<string, Export> | undefined;
  /** Whether all its names are known. Those of CommonJS are not, until it has run. */
  isComplete = false;
  isVerified = false;
  state: 'linked' | 'evaluating' | 'evaluated' | 'failed' = 'linked';
  /** Its evaluation, while that waits for a top-level await. */
  pending: Promise<void> | undefined;
  error: unknown;
  /** Its place among the modules whose evaluation is being started, while it is one of them. */
  depth: number | undefined;
  /** A module that began before it and that it imports, so that the two are in one cycle. */
  cycleHead: Instance | undefined;
  /** What CommonJS exported, or what a TypeScript file assigned to `module.exports`. */
  commonJs: { exports: unknown } | undefined;

  constructor(readonly target: Target) {}

  define(name: string, entry: Export): void {
    this.exports ??= new Map();
    this.exports.set(name, entry);
    if (!(name in this.namespace)) Object.defineProperty(this.namespace, name, { enumerable: true, get: entry.get });
  }
}

/** An instance's exports with those that it passes on, and whether that is all of them. */
function gather(instance: Instance, visiting: Instance[]): [exports: Map<string, Export>, isComplete: boolean] {
  const shape = instance.source?.facts.shape;
  if (!shape || (instance.isComplete && instance.exports)) return [instance.exports ?? new Map(), instance.isComplete];
  const exports = new Map<string, Export>();
  if (visiting.includes(instance)) return [exports, true];
  for (const [name, get] of instance.getters) exports.set(name, { get, origin: instance });
  for (const [name, request, imported] of shape.forwards) {
    const { namespace, isComplete, source } = instance.dependencies[request] as Instance;
    if (imported === '*') exports.set(name, { get: () => namespace });
    // What is missing from TypeScript was a type.
    else if (!source || !isComplete || imported in namespace) exports.set(name, { get: () => namespace[imported] });
  }
  let isComplete = true;
  if (shape.stars.length === 0) return [exports, isComplete];
  const taken = new Set(['default', ...exports.keys()]);
  for (const request of shape.stars) {
    const [offered, isWhole] = gather(instance.dependencies[request] as Instance, [...visiting, instance]);
    isComplete &&= isWhole;
    for (const [name, entry] of offered) {
      const rival = exports.get(name);
      if (taken.has(name)) continue;
      if (!rival) exports.set(name, entry);
      else if (rival.origin && entry.origin && rival.origin !== entry.origin) {
        // A name that two stars offer belongs to neither.
        exports.delete(name);
        taken.add(name);
      }
    }
  }
  return [exports, isComplete];
}

/** Fills the namespace of a project's ES module, as far as its names are known. */
export function publish(instance: Instance): void {
  const { namespace, getters, source } = instance;
  if (source?.facts.shape?.forwards.length === 0 && source.facts.shape.stars.length === 0) {
    // The usual case, and one that a run meets thousands of times.
    for (const getter of getters) Object.defineProperty(namespace, getter[0], { enumerable: true, get: getter[1] });
    Object.preventExtensions(namespace);
    instance.isComplete = true;
    return;
  }
  const [exports, isComplete] = gather(instance, []);
  for (const name of [...exports.keys()].sort()) instance.define(name, exports.get(name) as Export);
  instance.isComplete = isComplete;
  if (isComplete) Object.preventExtensions(instance.namespace);
}
