import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Request } from '../../api.js';
import { announce, openRunner, settingsOf } from './open-runner.js';
import { printPlan } from './print-plan.js';
import { type RunOnceOptions, runOnce } from './run-once.js';

/** Plans and runs a suite, and gives the exit status. */
export async function runTests(request: Request, review?: RunOnceOptions['review']): Promise<number> {
  const runner = openRunner(request);
  try {
    const plan = await runner.plan();
    const settings = settingsOf(request, plan);
    announce(plan);
    if (settings.plan) return printPlan(plan, settings);
    if (!settings.watch) return (await runOnce(runner, plan, settings, { review })).status;
    if (plan.shard) throw new UsageError('--watch and --shard cannot be used together');
    if (settings.diagnose) throw new UsageError('--watch and --diagnose cannot be used together');
    return (await import('../watch/watch.js')).watch(request, plan);
  } finally {
    await runner.close();
  }
}
