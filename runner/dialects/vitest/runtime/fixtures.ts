// The forms of `test.extend`.
import { currentRun } from '../../../engine/current.js';
import { loadFixtures } from '../../../engine/fixtures/load.js';
import type { FixtureDefinition } from '../../../engine/fixtures/set.js';
import { PROVIDED_VARIABLE } from '../options.js';
import { decode } from '../patterns.js';
import { configOf, type Untyped } from './file.js';
import type { Callback } from './task.js';

/** What the configuration or a global set-up has provided under a key. */
export function inject(key: string): unknown {
  const text = process.env[PROVIDED_VARIABLE];
  return { ...configOf(currentRun()).provide, ...(text && decode<object>(text)) }[key];
}

function definitionOf(name: string, given: unknown, { auto = false, scope, injected }: Untyped): FixtureDefinition {
  const value = (injected ? inject(name) : undefined) ?? given;
  // Each file is isolated, so what lasts for a worker lasts for a file.
  const common = { name, auto, scope: scope === 'file' || scope === 'worker' ? 'file' : 'test' } as const;
  return typeof value === 'function' ? { ...common, make: value as Callback } : { ...common, value };
}

/** A fixture that returns its value, as one that hands it to `use`. */
function fromBuilder(name: string, build: Callback): Pick<FixtureDefinition, 'make'> {
  const { namedFields } = loadFixtures();
  const named = namedFields(build, 0, `The fixture ${name}`).map((field) => JSON.stringify(field));
  const make = async (context: object, use: Callback): Promise<void> => {
    const cleanups: Callback[] = [];
    await use(await build(context, { onCleanup: (cleanup: Callback) => cleanups.unshift(cleanup) }));
    for (const cleanup of cleanups) await cleanup();
  };
  // The engine learns what a fixture needs from the text of its first parameter.
  const parameter = `{ ${named.map((field, index) => `${field}: _${index}`)} }`;
  return { make: new Function('make', `return function (${parameter}) { return make(...arguments); }`)(make) };
}

/** Reads an object of fixtures, or a name with its options and its value. */
export function readFixtures([first, ...rest]: Untyped[]): FixtureDefinition[] {
  if (typeof first === 'string') {
    const definition = definitionOf(first, rest.at(-1), rest.length > 1 ? rest[0] : {});
    return [definition.make ? { ...definition, ...fromBuilder(first, definition.make) } : definition];
  }
  return Object.entries<Untyped>(first).map(([name, given]) => {
    const options = Array.isArray(given) && typeof given[1] === 'object' && given[1];
    const hasOptions = options && ['auto', 'scope', 'injected'].some((key) => key in options);
    return hasOptions ? definitionOf(name, given[0], options) : definitionOf(name, given, {});
  });
}
