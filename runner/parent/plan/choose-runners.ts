// Which other runners' configurations a package has.

import { basename } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { RUNNER_NAMES, type RunnerName } from '../config/flags.js';
import type { Evidence } from '../config/imported-config.js';
import { manifestIn, type Settings } from '../config/settings.js';
import { RUNNERS } from './runners.js';

export interface ChosenRunner {
  runner: RunnerName;
  evidence: Evidence;
}

const STRENGTHS: Evidence['kind'][] = ['script', 'configuration', 'dependency'];

function detectAll({ root, globals }: Settings): ChosenRunner[] {
  const manifest = manifestIn(root);
  const found = RUNNER_NAMES.flatMap((runner) => {
    const evidence = RUNNERS[runner].detect(root, manifest);
    return evidence ? { runner, evidence } : [];
  }).sort((left, right) => STRENGTHS.indexOf(left.evidence.kind) - STRENGTHS.indexOf(right.evidence.kind));
  const configured = found.filter(({ evidence }) => evidence.kind !== 'dependency');
  if (configured.length > 0) return configured;
  // --globals says that the suite is for Mocha's interface, unless it is Vitest's flag of that name.
  return globals ? found.filter(({ runner }) => runner === 'vitest') : found;
}

/** Those whose configurations are read, the main one first. A mere dependency counts only if nothing else does. */
export function chooseRunners(settings: Settings): ChosenRunner[] {
  const { command, dialect, config, runnerWords } = settings;
  if (command !== 'test') return [];
  const only = (runner: string, text: string): ChosenRunner[] => [
    { runner: runner as RunnerName, evidence: { kind: 'configuration', text } },
  ];
  if (dialect && dialect !== 'none') return only(dialect, `--dialect ${dialect}`);
  const detected = dialect ? [] : detectAll(settings);
  if (config) {
    const named = dialect ? undefined : RUNNER_NAMES.find((name) => basename(config).includes(name));
    const runner = named ?? runnerWords?.runner ?? detected[0]?.runner;
    if (!runner) throw new UsageError("--config names another runner's configuration; say whose with --dialect");
    return only(runner, '--config');
  }
  if (!runnerWords) return detected;
  if (dialect)
    throw new UsageError(`${runnerWords.words[0]} is a flag of ${runnerWords.runner}, and the dialect is none`);
  const others = detected.filter(
    ({ runner, evidence }) => runner !== runnerWords.runner && evidence.kind !== 'dependency',
  );
  return [...only(runnerWords.runner, runnerWords.words.join(' ')), ...others];
}
