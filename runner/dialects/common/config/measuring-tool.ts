// nyc or c8 in front of the runner in a `test` script. Where it checks thresholds, it has a say in the verdict.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { findProgram } from './programs.js';
import { readTestScript } from './test-script.js';

const FILES = [
  '.nycrc',
  '.nycrc.json',
  '.nycrc.yml',
  '.nycrc.yaml',
  'nyc.config.js',
  'nyc.config.cjs',
  'nyc.config.mjs',
];
const C8_FILES = ['.c8rc', '.c8rc.json'];
const CHECKS = /(check-?coverage|["']100)["']?\s*:\s*true/i;

/** Whether this process already runs under nyc or c8. */
export function isMeasured(): boolean {
  return !!(process.env.NYC_CONFIG ?? process.env.NODE_V8_COVERAGE);
}

function checksThresholds([tool = '', ...words]: string[], manifest: Record<string, unknown>, root: string): boolean {
  const flag = words.findLast((word) => /^--((no-)?check-?coverage|100)(=|$)/i.test(word));
  if (flag) return !/^--no-|=false$/.test(flag);
  const named = words
    .filter((word) => /\.(json|ya?ml|[cm]?js)$|rc$/.test(word))
    .map((word) => word.replace(/^--.*=/, ''));
  const files = [...named, ...FILES, ...(tool === 'c8' ? C8_FILES : [])]
    .map((name) => join(root, name))
    .filter(existsSync);
  return [JSON.stringify(manifest[tool] ?? {}), ...files.map(readText)].some((text) => CHECKS.test(text));
}

/**
 * The arguments for Node that start the script's coverage tool, if it checks thresholds. The command to measure goes
 * after them. Throws if that tool is not installed.
 */
export function coverageToolOf(root: string): string[] | undefined {
  const manifest = nearestPackage(root)?.contents ?? {};
  const tools = readTestScript(manifest, root).calls.flatMap(({ measuredBy }) => (measuredBy ? [measuredBy] : []));
  const [tool, ...words] = tools.find((own) => checksThresholds(own, manifest, root)) ?? [];
  if (tool === undefined || isMeasured()) return undefined;
  const found = findProgram(tool, root);
  if (found) return [found.script, ...words];
  throw new UsageError(
    `the "test" script has ${tool} check coverage thresholds, and ${tool} is not installed; install it, or pass --coverage=false`,
  );
}
