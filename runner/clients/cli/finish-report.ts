import type { Settings } from '../../api.js';
import { exitStatusOf } from '../../api.js';
import type { Report } from '../../protocol/events.js';
import { formatJson } from '../../reporters/json.js';
import type { Reporters } from '../output/reporters.js';
import { runHookCommand } from './hook-command.js';

/** Hands a finished report to the reporters and then to `--on-done`, and gives the exit status. */
export async function finishReport(report: Report, reporters: Reporters, settings: Settings): Promise<number> {
  reporters.emit({ type: 'run-end', report });
  const isReported = await reporters.finish(report);
  const command = settings['on-done'];
  const complaint = command && (await runHookCommand('--on-done', command, formatJson(report), reporters.ownsStdout));
  if (complaint) process.stderr.write(`everycheck: ${complaint}\n`);
  return exitStatusOf(report) || (complaint || !isReported ? 1 : 0);
}
