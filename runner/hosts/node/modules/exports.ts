// Works out the names that an ES module passes on from others, and where each is declared.
import type { Instance, Origin } from './instance.js';
import { namespaceOf } from './namespace.js';

/** Two `export *` statements offer the name, so the module does not export it. */
const AMBIGUOUS = Symbol();

type Found = Origin | typeof AMBIGUOUS | undefined;

function starsOf({ source, dependencies }: Instance): Instance[] {
  return source?.facts.shape?.stars.map((request) => dependencies[request] as Instance) ?? [];
}

/** Where imports are compiled away, the first `export *` wins. */
function merge({ isLenient }: Instance, first: Found, second: Found): Found {
  if (!first || !second || isLenient) return first ?? second;
  return first !== AMBIGUOUS && second !== AMBIGUOUS && first[0] === second[0] && first[1] === second[1]
    ? first
    : AMBIGUOUS;
}

function follow(dependency: Instance, imported: string, trail: Origin[]): Found {
  if (imported === '*') return [dependency, imported];
  // Any name of CommonJS may turn out to be there.
  return dependency.source ? find(dependency, imported, trail) : [dependency, imported];
}

/** Where a module's export is declared. `trail` has the searches that led here, to stop at a cycle. */
function find(instance: Instance, name: string, trail: Origin[]): Found {
  if (name in instance.bindings) return instance.origins?.get(name) ?? [instance, name];
  if (instance.isComplete || trail.some(([owner, sought]) => owner === instance && sought === name)) return undefined;
  trail.push([instance, name]);
  const forward = instance.source?.facts.shape?.forwards.find(([exported]) => exported === name);
  if (forward) return follow(instance.dependencies[forward[1]] as Instance, forward[2], trail);
  if (name === 'default') return undefined;
  return starsOf(instance).reduce<Found>((found, star) => merge(instance, found, find(star, name, trail)), undefined);
}

/** The modules whose names reach this one through `export *`, itself included. */
function starred(instance: Instance, seen = new Set<Instance>()): Set<Instance> {
  if (seen.has(instance)) return seen;
  seen.add(instance);
  if (!instance.isComplete) for (const star of starsOf(instance)) starred(star, seen);
  return seen;
}

function namesOf(instance: Instance): string[] {
  const forwards = instance.isComplete ? [] : (instance.source?.facts.shape?.forwards ?? []);
  return [...Object.keys(instance.bindings), ...forwards.map(([name]) => name)];
}

/** Adds the exports that an ES module passes on to its own, as far as their names are known. */
export function publish(instance: Instance): void {
  const { bindings, dependencies } = instance;
  const { forwards = [], stars = [] } = instance.source?.facts.shape ?? {};
  let isComplete = true;
  // Most modules have neither, and a run meets thousands of them.
  if (forwards.length + stars.length > 0) {
    const offered = new Map<string, Found>();
    for (const star of starsOf(instance)) {
      for (const module of starred(star)) {
        isComplete &&= module.isComplete || !!module.source;
        for (const name of namesOf(module))
          offered.set(name, merge(instance, offered.get(name), find(star, name, [[instance, name]])));
      }
    }
    offered.delete('default');
    for (const [name, request, imported] of forwards) {
      offered.set(name, follow(dependencies[request] as Instance, imported, [[instance, name]]));
    }
    instance.origins ??= new Map();
    for (const [name, origin] of offered) {
      if (!origin || origin === AMBIGUOUS || name in bindings) continue;
      const [owner, declared] = origin;
      instance.origins.set(name, origin);
      instance.define(name, declared === '*' ? () => namespaceOf(owner) : () => owner.bindings[declared]);
    }
  }
  instance.isComplete = isComplete;
  if (isComplete && !instance.isLenient) Object.preventExtensions(bindings);
}
