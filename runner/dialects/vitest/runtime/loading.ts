// What Vitest does before and after a test file is loaded, in Node and in a browser alike.
import type { FileRun } from '../../../engine/index.js';
import { collectGroups } from './define.js';
import { defineGlobals } from './exports.js';
import { configOf, optionsOf, type Untyped } from './file.js';
import { rulesOf } from './rules.js';
import { prepareSnapshots, serializersOf } from './snapshots.js';

/** Gives a file Vitest's rules, unless the plan has given it ours. Returns whether it did. */
export function applyRules(run: FileRun): boolean {
  const { refusal, loadTimeout } = optionsOf(run);
  const hasVitestRules = run.setFileRules(rulesOf(run));
  if (hasVitestRules) {
    if (refusal) throw new Error(refusal);
    run.root.setOption('concurrent', configOf(run).sequence?.concurrent);
  }
  const { step } = run.attempt;
  if (step?.timeout && step.timeout < loadTimeout) step.setTimeout(loadTimeout);
  return hasVitestRules;
}

export async function addGlobalsAndSerializers(run: FileRun): Promise<void> {
  const { globals, serializers } = optionsOf(run);
  if (globals) defineGlobals(run);
  for (const file of serializers) {
    const exports: Untyped = await run.modules?.actual(file, file).import();
    if (!exports.default?.test) throw new Error(`The snapshot serialiser ${file} must be its default export.`);
    serializersOf(run).unshift(exports.default);
  }
}

export async function endLoading(run: FileRun): Promise<void> {
  await collectGroups(run, run.root);
  if (run.root.rules !== rulesOf(run)) return;
  if (run.root.children.length === 0 && !configOf(run).passWithNoTests)
    throw new Error(`No test suite found in file ${run.name}`);
  prepareSnapshots(run);
}
