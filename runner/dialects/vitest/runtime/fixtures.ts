// The fixtures of `test.extend`: the forms that define them, and how they are made (fixture.ts of @vitest/runner).
import {
  append,
  currentRun,
  type FileRun,
  type FixtureDefinition,
  type FixtureSet,
  type Hook,
  loadFixtures,
  SafeWeakMap,
  unpatched,
} from '../../../engine/index.js';
import { NativePromise } from '../../../platform/originals.js';
import { perFile } from '../../common/runtime/library.js';
import { PROVIDED_VARIABLE } from '../options.js';
import { decode } from '../patterns.js';
import { type Callback, configOf, hookTimeoutOf, type Untyped } from './file.js';

type Fixture = ReturnType<FixtureSet['inOrder']>[number];

/** Vitest gives a teardown for ever. Here it has the time of this many hooks. */
const HOOKS_WORTH = 6;
const OPTIONS = ['auto', 'scope', 'injected'];

/** The fixtures that have been made for one context, or for the file. */
class Store {
  /** A value is in a box, since it may be a promise. */
  readonly made = new Map<string, Promise<{ value: unknown }>>();
  /** In the order of their set-ups. */
  readonly teardowns: Hook[] = [];
}

const stores = new SafeWeakMap<object, Store>();
/** Each file is isolated, so what lasts for a worker lasts for a file. */
export const fileStoreOf: (run: FileRun) => Store = perFile(() => new Store());

export function storeOf(context: object): Store {
  if (!stores.has(context)) stores.set(context, new Store());
  return stores.get(context) as Store;
}

/** What the configuration or a global set-up has provided under a key. */
export function inject(key: string): unknown {
  const text = process.env[PROVIDED_VARIABLE];
  return { ...configOf(currentRun()).provide, ...(text && decode<object>(text)) }[key];
}

/** The fields that a function's parameter takes apart. A parameter that is a plain name is an error. */
export function fieldsOf(fn: Callback, position: number, owner: string): string[] {
  const names = loadFixtures().namedFields(fn, position, owner);
  const isEmptyPattern = (): boolean =>
    /^(?:(?!=>|\)\s*\{).)*\{\s*\}\s*[,)]/s.test(Function.prototype.toString.call(fn));
  if (names.length > 0 || fn.length <= position || isEmptyPattern()) return names;
  throw new TypeError(`${owner} must use object destructuring to name its fixtures, as in ({ task }) => …`);
}

const hasOptions = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && OPTIONS.some((key) => Object.hasOwn(value, key));

/** A fixture without options has those of the one that it overrides. */
function definitionOf(name: string, given: unknown, options: Untyped, base: FixtureSet | undefined): FixtureDefinition {
  const { auto = false, scope = 'test', injected } = options ?? base?.find([name])[0] ?? {};
  if (!/^(test|file|worker)$/.test(scope)) throw new Error(`The "${name}" fixture has unknown scope "${scope}".`);
  const value = (injected ? inject(name) : undefined) ?? given;
  const common = { name, auto, scope: scope === 'test' ? 'test' : 'file' } as const;
  if (typeof value !== 'function') return { ...common, value };
  fieldsOf(value as Callback, 0, `The fixture ${name}`);
  return { ...common, make: value as Callback };
}

/** A fixture that returns its value, as one that hands it to `use`. */
function fromBuilder(name: string, build: Callback): Callback {
  const named = fieldsOf(build, 0, `The fixture ${name}`).map((field) => JSON.stringify(field));
  const make = async (context: object, use: Callback): Promise<void> => {
    let cleanup: Callback | undefined;
    const onCleanup = (given: Callback): void => {
      if (cleanup) throw new Error('onCleanup can only be called once per fixture.');
      cleanup = given;
    };
    await use(await build(context, { onCleanup }));
    await cleanup?.();
  };
  // The engine learns what a fixture needs from the text of its first parameter.
  const parameter = `{ ${named.map((field, index) => `${field}: _${index}`)} }`;
  return new Function('make', `return function (${parameter}) { return make(...arguments); }`)(make);
}

/** Reads an object of fixtures, or a name with its options and its value. */
export function readFixtures([first, second, third]: Untyped[], base: FixtureSet | undefined): FixtureDefinition[] {
  if (typeof first === 'string') {
    const [options, value] =
      third !== undefined ? [second, third] : hasOptions(second) ? [second, {}] : [undefined, second];
    return [definitionOf(first, typeof value === 'function' ? fromBuilder(first, value) : value, options, base)];
  }
  return Object.entries<Untyped>(first).map(([name, given]) =>
    Array.isArray(given) && hasOptions(given[1])
      ? definitionOf(name, given[0], given[1], base)
      : definitionOf(name, given, undefined, base),
  );
}

/** Runs a fixture as far as its call of `use`, and leaves the rest of it as a teardown. */
function start(
  run: FileRun,
  { name, make, value }: Fixture,
  context: object,
  store: Store,
): Promise<{ value: unknown }> {
  return new NativePromise((resolve, reject) => {
    if (!make) return resolve({ value });
    const use = (made: unknown): Promise<void> =>
      new NativePromise((resume) => {
        const action = (): unknown => {
          resume();
          return finished;
        };
        const timeout = HOOKS_WORTH * hookTimeoutOf(run);
        append(store.teardowns, { label: `teardown of fixture ${name}`, timeout, action });
        resolve({ value: made });
      });
    const finished = (async () => make(context, use))();
    finished.then(() => reject(new Error(`Fixture "${name}" returned without calling "use".`)), reject);
  });
}

/**
 * Puts the automatic fixtures and those of these names on a context, unless they are there. A hook of a group
 * `isForGroup`, and can have only those that last for the file.
 */
export async function provideFixtures(
  run: FileRun,
  fixtures: FixtureSet,
  named: string[],
  context: Untyped,
  isForGroup = false,
): Promise<void> {
  const isWanted = ({ name, auto, scope }: Fixture): boolean =>
    named.includes(name) || (auto && !(isForGroup && scope === 'test'));
  const ordered = unpatched(() => fixtures.inOrder(fixtures.find(fixtures.names).filter(isWanted)));
  for (let index = 0; index < ordered.length; index++) {
    const fixture = ordered[index] as Fixture;
    if (isForGroup && fixture.scope === 'test')
      throw new Error(`The fixture ${fixture.name} lasts for one test, so a hook of a group cannot use it.`);
    const store = fixture.scope === 'file' ? fileStoreOf(run) : storeOf(context);
    // Where something that it needs is overridden, it is another fixture.
    const key = unpatched(() => `${fixtures.inOrder([fixture]).map(({ serial }) => serial)}`);
    const isNew = !store.made.has(key);
    if (isNew) store.made.set(key, start(run, fixture, context, store));
    const { value } = (await store.made.get(key)) as { value: unknown };
    if (isNew || fixture.scope === 'file') context[fixture.name] = value;
  }
}
