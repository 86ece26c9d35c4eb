// Whose flags a user may type in a project.
import { detectJest } from '../../jest/config/detect.js';
import { detectMocha } from '../../mocha/config/detect.js';
import { detectNodeTest } from '../../node-test/config/detect.js';
import { detectVitest } from '../../vitest/config/detect.js';
import type { RunnerName } from './script-names.js';

const DETECTORS = { vitest: detectVitest, jest: detectJest, mocha: detectMocha, 'node-test': detectNodeTest };
const RUNNERS = Object.keys(DETECTORS) as RunnerName[];

function typedValue(words: string[], flag: RegExp): string | undefined {
  const index = words.findIndex((word) => flag.test(word));
  return index < 0 ? undefined : (words[index]?.split(/=(.*)/s)[1] ?? words[index + 1]);
}

/** The runners that the words or else the project point to, the likeliest first. */
export function runnersOf(root: string, manifest: Record<string, unknown>, words: string[]): RunnerName[] {
  const stored = (manifest.everycheck as { dialect?: unknown } | undefined)?.dialect;
  const dialect = typedValue(words, /^--dialect(=|$)/) ?? stored;
  if (dialect !== undefined) return RUNNERS.filter((runner) => runner === dialect);
  if (words.includes('--test')) return ['node-test'];
  const configuration = typedValue(words, /^(-c|--config)(=|$)/)?.replace(/^.*[\\/]/, '');
  const named = RUNNERS.filter((runner) => configuration?.includes(runner));
  const kinds = RUNNERS.map((runner) => DETECTORS[runner](root, manifest)?.kind);
  const shown = ['script', 'configuration', 'dependency'].flatMap((kind) =>
    RUNNERS.filter((_, at) => kinds[at] === kind),
  );
  return [...new Set([...named, ...shown])];
}
