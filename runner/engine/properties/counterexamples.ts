// The last counterexample of each property. An input may be any value, so what is kept is the way to make it again.
import { hashText } from '../../protocol/hash.js';
import type { Scope } from '../current.js';
import { host } from '../host.js';
import { parse, stringify } from '../unpatched.js';

export interface Counterexample {
  seed: number;
  /** fast-check's way from the seed to the shrunk input. */
  path: string;
  /** The `--level` at which the seed leads to it. */
  level: number;
}

/** Where an attempt's next property has its counterexample, unless the run has no cache. */
export function nextCounterexampleFile({ run, attempt }: Scope): string | undefined {
  const { cacheFolder } = run.options;
  const name = `${attempt.file.name}\n${attempt.aside ?? attempt.node.name}\n${attempt.properties++}`;
  return cacheFolder && host.paths.resolve(cacheFolder, 'counterexamples', `${hashText(name)}.json`);
}

export function readCounterexample(file: string): Counterexample | undefined {
  try {
    const { seed, path, level } = parse(host.storage.readText(file) ?? '');
    return Number.isInteger(seed) && Number.isInteger(level) && /^\d+(:\d+)*$/.test(path)
      ? { seed, path, level }
      : undefined;
  } catch {
    // There is none, or it is damaged.
    return undefined;
  }
}

export function writeCounterexample(file: string, counterexample: Counterexample): void {
  try {
    host.storage.write(file, stringify(counterexample));
  } catch {
    // The report has the seed, so a cache that cannot be written loses nothing.
  }
}
