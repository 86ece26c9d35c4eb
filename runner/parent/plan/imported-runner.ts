// Which runner a test file imports.

import type { DialectName } from '../../protocol/messages.js';
import type { Scripts } from './scripts.js';

export interface ImportedRunner {
  dialect: DialectName;
  specifier: string;
  /** False if it takes only helpers such as `check` or `mock`, and so may rely on another runner's globals. */
  definesTests: boolean;
}

/** Of several in one file, the first decides. */
const SPECIFIERS: [specifier: string, dialect: DialectName][] = [
  ['vitest', 'vitest'],
  ['@jest/globals', 'jest'],
  ['mocha', 'mocha'],
  ['node:test', 'node-test'],
  ['everycheck/test', 'none'],
  ['everycheck-core/test', 'none'],
];
const DEFINERS = /^(\*|default|test|it|describe|suite|bench)$/;

/** Those that stand in quotes anywhere in a text. It imports no others, so most files need not be parsed. */
function quotedIn(text: string): ImportedRunner[] {
  const isQuoted = (name: string): boolean =>
    text.includes(name) && [...'\'"`'].some((quote) => text.includes(quote + name + quote));
  return SPECIFIERS.flatMap(([specifier, dialect]) =>
    isQuoted(specifier) ? { dialect, specifier, definesTests: true } : [],
  );
}

/** The runner that a file itself imports. `usual` is the dialect that it has if it imports none. */
export function runnerImportedBy(file: string, scripts: Scripts, usual?: DialectName): ImportedRunner | undefined {
  const quoted = quotedIn(scripts.textOf(file));
  if (quoted.every(({ dialect }) => dialect === usual)) return quoted[0];
  const imports = scripts.summaryOf(file)?.imports;
  // It will fail to load, unless that runner's own transformer can read it.
  if (!imports) return quoted[0];
  const imported = quoted.flatMap((runner) => {
    const names = imports[runner.specifier];
    return names ? { ...runner, definesTests: names.some((name) => DEFINERS.test(name)) } : [];
  });
  // `mock` of node:test beside our own `test` does not make it that runner's file.
  return imported.find(({ dialect, definesTests }) => definesTests || dialect !== 'node-test') ?? imported[0];
}

/** The runner that a file's helpers import, as when it takes `test` from a module of fixtures. */
export function runnerReachedBy(file: string, scripts: Scripts): ImportedRunner | undefined {
  for (const script of scripts.closureOf(file)) {
    const runner = runnerImportedBy(script, scripts);
    if (runner?.definesTests) return runner;
  }
  return undefined;
}

/** Whether a file imports the library, as a program with checks of its own does. */
export function importsLibrary(file: string, scripts: Scripts): boolean {
  const imports = scripts.textOf(file).includes('everycheck') ? scripts.summaryOf(file)?.imports : undefined;
  return !!(imports?.everycheck ?? imports?.['everycheck-core']);
}
