import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { registerUrl } from '../../../compiler/installation.js';
import { isTypeScript } from '../../../compiler/project/paths.js';
import { resolveModule } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { suggestion } from '../../api.js';
import type { Reporter } from '../../protocol/events.js';
import type { Output } from '../../reporters/terminal.js';

/** Loads a reporter from a user's module. `names` are those of the built-in ones, which may have been meant. */
export async function importReporter(
  name: string,
  folder: string,
  names: string[],
): Promise<(output: Output) => Reporter> {
  const importer = resolve(folder, 'package.json');
  const file = resolveModule(resolve(folder, name), importer, 'import') ?? resolveModule(name, importer, 'import');
  if (!file) {
    throw new UsageError(
      `no reporter is called ${name}${suggestion(name, names) || `; there are ${names.join(', ')}, or a module's path`}`,
    );
  }
  let exported: unknown;
  try {
    if (isTypeScript(file)) await import(registerUrl());
    exported = (await import(pathToFileURL(file).href)).default;
  } catch (error) {
    throw new UsageError(`the reporter ${name} could not be loaded: ${(error as Error)?.message}`);
  }
  // Compiled CommonJS keeps its default export one level down.
  const factory = (exported as { default?: unknown } | undefined)?.default ?? exported;
  const complaint = `the reporter ${name} must export by default a function (output) => (event) => { ... }`;
  return (output) => {
    let reporter: unknown;
    try {
      reporter = (factory as (output: Output) => unknown)(output);
    } catch (error) {
      throw new UsageError(`${complaint}: ${(error as Error)?.message}`);
    }
    if (typeof reporter !== 'function') throw new UsageError(complaint);
    return reporter as Reporter;
  };
}
