// The flags of Vitest's command line, as options that override those under `test`.
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { Call } from '../../common/config/calls.js';
import { type Configuration, isPlain } from './defaults.js';

/** As a switch, each of these stands for its `enabled`. */
const FEATURES = ['coverage', 'typecheck', 'browser'];

/** The flags that reach a list's projects (node/projects/resolveProjects.ts). The others hold for the root alone. */
const FOR_PROJECTS = `allowOnly bail disableConsoleIntercept fileParallelism globals passWithNoTests pool repeats retry
  sequence tagsFilter testNamePattern testTimeout update`.split(/\s+/);

function typed(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (/^(true|false)$/.test(value)) return value === 'true';
  return value.trim() !== '' && Number.isFinite(Number(value)) ? Number(value) : value;
}

/** Lays overrides over options. Objects merge, and a list takes the place of another. */
export function override(options: Configuration, overrides: Configuration): Configuration {
  const merged = { ...options };
  for (const [key, value] of Object.entries(overrides))
    if (value !== undefined)
      merged[key] = isPlain(value) && isPlain(merged[key]) ? override(merged[key], value) : value;
  return merged;
}

function optionOf(name: string, given: unknown): Configuration {
  if (name === 'exclude') return { cliExclude: given };
  if (name === 'dom') return given ? { environment: 'happy-dom' } : {};
  if (name === 'retry.condition') return { retry: { condition: new RegExp(String(given), 'i') } };
  const value = /^(testNamePattern|mode|dir|root|changed)$/.test(name) ? given : typed(given);
  if (name === 'browser' && typeof value === 'string') return { browser: { enabled: true, name: value } };
  if (FEATURES.includes(name)) return { [name]: { enabled: value !== false } };
  return name.split('.').reduceRight((inner, key) => ({ [key]: inner }), value) as Configuration;
}

export interface Command {
  overrides: Configuration;
  /** The parts of a path that choose test files. */
  filters: string[];
}

/** `typecheck` is our own flag of that name. */
export function commandOf({ options, operands }: Call, typecheck: boolean | undefined): Command {
  // That flag turns the checks on too (node/cli/cli-api.ts).
  const implied = options['typecheck.only'] !== undefined && { 'typecheck.enabled': true };
  const given = { ...implied, ...options, ...(typecheck !== undefined && { 'typecheck.enabled': typecheck }) };
  const overrides = Object.entries(given).reduce((all, [name, value]) => override(all, optionOf(name, value)), {});
  const [first = '', ...rest] = operands;
  if (/^(bench|list|init|typecheck|doctor)$/.test(first))
    throw new ConfigurationError(`the test script calls "vitest ${first}", which is not supported; use "vitest run"`);
  if (first === 'related') return { overrides: { ...overrides, related: rest }, filters: [] };
  return { overrides, filters: /^(run|watch|dev)$/.test(first) ? rest : operands };
}

export function overridesForProjects(overrides: Configuration): Configuration {
  const options = Object.fromEntries(FOR_PROJECTS.map((key) => [key, overrides[key]]));
  // `--no-typecheck` is the way to run the tests without it, so it must reach every project.
  return overrides.typecheck?.enabled === false ? { ...options, typecheck: overrides.typecheck } : options;
}
