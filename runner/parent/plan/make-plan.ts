// Makes a plan. Another runner's configuration is the project's code, which may print, exit, or change the directory
// and the environment. So as soon as one must be read, the whole plan is made in a process of its own.

import { bundlePath } from '../../../compiler/installation.js';
import { forgetSettingsFiles } from '../../../compiler/project/nearest.js';
import { startsInspector } from '../../../compiler/project/node-flags.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Request } from '../config/settings.js';
import { NodeProcess } from '../processes/node-process.js';
import { Spool } from '../processes/spool.js';
import { buildPlan, type RunPlan } from './build-plan.js';

const MAX_OUTPUT_BYTES = 1024 * 1024;

/** What the planner writes to its descriptor 3. */
export type PlannerAnswer = { plan: RunPlan } | { error: string; isUsage: boolean };

class NeedsPlanner extends Error {}

async function askPlanner(request: Request, nodeFlags: string[], signal: AbortSignal | undefined): Promise<RunPlan> {
  const [output, answers] = [new Spool(true), new Spool()];
  const flags = nodeFlags.filter((flag) => !startsInspector(flag));
  const planner = new NodeProcess([...flags, bundlePath('planner')], {
    stdio: ['pipe', output.descriptor, output.descriptor, answers.descriptor],
    cwd: request.workingFolder,
  });
  const kill = (): void => planner.kill();
  signal?.addEventListener('abort', kill);
  if (signal?.aborted) kill();
  planner.child.stdin?.on('error', () => undefined).end(JSON.stringify(request));
  const cause = await planner.ended;
  signal?.removeEventListener('abort', kill);
  const [line] = answers.readLines();
  const printed = output.tail(MAX_OUTPUT_BYTES).tail.toString();
  for (const spool of [output, answers]) spool.close();
  const lost = { error: `the process that read the configuration ${cause} before it was done`, isUsage: true };
  const answer: PlannerAnswer = line ? JSON.parse(line) : lost;
  if ('plan' in answer) return { ...answer.plan, output: printed || undefined };
  throw new (answer.isUsage ? UsageError : Error)(`${answer.error}\n${printed}`.trimEnd());
}

/** Reads the project afresh. `nodeFlags` are for the planner's process. */
export async function makePlan(request: Request, nodeFlags: string[], signal?: AbortSignal): Promise<RunPlan> {
  forgetSettingsFiles();
  try {
    return await buildPlan(request, () => Promise.reject(new NeedsPlanner()));
  } catch (error) {
    if (error instanceof NeedsPlanner) return askPlanner(request, nodeFlags, signal);
    throw error;
  }
}
