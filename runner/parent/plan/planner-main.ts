// The process that makes a plan where other runners' configurations must be evaluated. The request comes on stdin.

import { readFileSync, writeFileSync } from 'node:fs';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { RunnerName } from '../config/flags.js';
import type { ImportedConfig } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';
import { buildPlan } from './build-plan.js';
import type { PlannerAnswer } from './make-plan.js';
import { READERS } from './readers.js';

const ANSWER_DESCRIPTOR = 3;
// A configuration may replace these.
const { stringify } = JSON;
const exit = process.exit.bind(process);

/** Reads a configuration from within its package. The variables that it sets hold for its own tests alone. */
async function readConfig(runner: RunnerName, settings: Settings): Promise<ImportedConfig> {
  const before = { ...process.env };
  process.chdir(settings.isTop ? settings.workingFolder : settings.root);
  try {
    const imported = await READERS[runner](settings);
    if (!imported) throw new UsageError(`${settings.root} has no configuration for ${runner}`);
    const changed = Object.entries(process.env).filter(([name, value]) => before[name] !== value);
    return { ...imported, env: { ...(Object.fromEntries(changed) as Record<string, string>), ...imported.env } };
  } finally {
    for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
    Object.assign(process.env, before);
  }
}

function answer(given: PlannerAnswer): void {
  writeFileSync(ANSWER_DESCRIPTOR, `${stringify(given)}\n`);
  // A configuration may have left a timer or a server running.
  exit(0);
}

buildPlan(JSON.parse(readFileSync(0, 'utf8')), readConfig).then(
  (plan) => answer({ plan }),
  (error) => {
    const isUsage = error instanceof UsageError;
    answer({ error: isUsage ? error.message : String(error?.stack ?? error), isUsage });
  },
);
