// Loads and calls the reporters that a project brings.
import { pathToFileURL } from 'node:url';
import { isTypeScript } from '../../../../compiler/project/paths.js';
import { ConfigurationModules } from '../config/configuration-modules.js';
import { findReporter } from './find.js';
import type { ImportedReporters } from './settings.js';

// biome-ignore lint/suspicious/noExplicitAny: it is the project's own code, for any version of its runner
export type Untyped = any;

/** The default export of a reporter's module. */
export async function loadReporter(name: string, reporters: ImportedReporters): Promise<Untyped> {
  const file = findReporter(name, reporters);
  const modules = new ConfigurationModules({});
  const { default: exported } = await (isTypeScript(file)
    ? modules.during(() => modules.import(file))
    : import(pathToFileURL(file).href));
  const made = exported?.default ?? exported;
  if (typeof made !== 'function') throw new Error('its default export is no class or function');
  return made;
}

/** The reporters of one run. One that throws is named, is called no more, and fails the run. */
export class Dispatcher {
  private readonly reporters = new Map<Untyped, string>();

  /** Gives nothing if the work has thrown. */
  async attempt<Result>(name: string, work: () => Result): Promise<Awaited<Result> | undefined> {
    try {
      return await work();
    } catch (error) {
      process.stderr.write(`everycheck: the reporter ${name} failed: ${(error as Error)?.stack ?? error}\n`);
      process.exitCode = 1;
      return undefined;
    }
  }

  async add(name: string, create: () => Promise<Untyped>): Promise<void> {
    const reporter = await this.attempt(name, create);
    if (reporter) this.reporters.set(reporter, name);
  }

  /** Calls, on each reporter, the first of these methods that it has. */
  async call(methods: string | string[], ...given: unknown[]): Promise<unknown[]> {
    const results = [];
    for (const [reporter, name] of this.reporters) {
      const method = [methods].flat().find((key) => typeof reporter[key] === 'function');
      const called = await this.attempt(name, async () => [method && (await reporter[method](...given))]);
      if (called) results.push(called[0]);
      else this.reporters.delete(reporter);
    }
    return results;
  }
}
