// `everycheck --compare`: runs the project's own runner and ours, and lists where they differ.

import { dirname, relative, resolve } from 'node:path';
import { nearestPackage } from '../../../compiler/project/package.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { RunnerName } from '../../api/command-lines.js';
import {
  COMMAND_LINES,
  callsOf,
  namesMissingConfig,
  parseWords,
  readTestScript,
  runnersOf,
} from '../../api/command-lines.js';
import type { FlagName, Request, RunPlan } from '../../api.js';
import { now } from '../../platform/originals.js';
import type { Report } from '../../protocol/events.js';
import { RUN_FILE } from '../../protocol/events.js';
import { plural } from '../../protocol/plural.js';
import { oneLine } from '../../reporters/terminal.js';
import { interruptedStatus, withInterruption } from '../cli/interruption.js';
import { announce, openRunner, terminalFor } from '../cli/open-runner.js';
import { standardOutput } from '../output/streams.js';
import { countOf, type Difference, differencesOf } from './differences.js';
import { joinOutcomes, type Outcome } from './outcome.js';
import { PEERS } from './peers.js';
import { type PeerRun, runPeer } from './run-peer.js';

/** Flags that say how we run, and not what comes of it. */
const OURS_ALONE = /^(compare|dialect|jobs|isolate|share|no-cache|verbose|quiet|allow-(only|empty)|ci|globals)$/;

/** The typed flags, as a runner spells them. Throws for one that it lacks, which would make the two runs unlike. */
function flagsFor(runner: RunnerName, { flags, runnerWords, workingFolder }: Request): string[] {
  const words = Object.entries(flags).flatMap(([name, given]) => {
    const spelling = PEERS[runner].spellings[name as FlagName];
    if (!spelling && OURS_ALONE.test(name)) return [];
    if (!spelling)
      throw new UsageError(
        `--${name} cannot be used with --compare, since ${COMMAND_LINES[runner].title} is not given it`,
      );
    const values = [given].flat().map((value) => (name === 'config' ? resolve(workingFolder, String(value)) : value));
    const isCount = name === 'bail' && runner === 'vitest';
    return values.map((value) =>
      value === true && !isCount ? `--${spelling}` : `--${spelling}=${value === true ? 1 : value}`,
    );
  });
  return [...words, ...(runnerWords?.runner === runner ? runnerWords.words : [])];
}

/** A runner is started at the root if the root has it, and else in each package whose files are in its dialect. */
function peerRunsOf(request: Request, { root, files, coverage }: RunPlan): PeerRun[] {
  const manifestOf = (folder: string): Record<string, unknown> => nearestPackage(folder)?.contents ?? {};
  const atRoot = runnersOf(root, manifestOf(root), request.flags.dialect ? ['--dialect', request.flags.dialect] : []);
  const places = new Map<string, [RunnerName, string]>();
  for (const { dialect, project, cwd } of files) {
    const home = dirname(nearestPackage(resolve(root, cwd))?.file ?? resolve(root, 'package.json'));
    const folder = project === null || atRoot.some((runner) => runner === dialect) ? root : home;
    if (dialect !== 'none') places.set(`${dialect} ${folder}`, [dialect, folder]);
  }
  return [...places.values()].flatMap(([runner, cwd]) => {
    const scripted = callsOf(readTestScript(manifestOf(cwd), cwd), runner, COMMAND_LINES[runner].title);
    // If every call names a missing configuration, the plan is made without them, and has said so.
    const calls = scripted.filter(
      ({ words }) => runner !== 'vitest' || !namesMissingConfig(parseWords(words, COMMAND_LINES.vitest).options, cwd),
    );
    const plain = { runner, program: runner, words: [], env: {}, nodeFlags: [] };
    const own = files.filter(({ dialect }) => dialect === runner).map(({ file }) => relative(cwd, resolve(root, file)));
    // Operands mean something else to each runner, and without a script Node would take any other runner's files too.
    const namesFiles = request.operands.length > 0 || (runner === 'node-test' && calls.length === 0);
    const operands = namesFiles ? [...new Set(own)].filter((file) => cwd === root || !file.startsWith('..')) : [];
    const flags = flagsFor(runner, request);
    return (calls.length > 0 ? calls : [plain]).map((call) => ({
      call,
      cwd,
      flags,
      operands,
      measuresCoverage: !!coverage,
    }));
  });
}

/** Our outcome, without the files in our own dialect that the other runner did not run. */
function outcomeOf(report: Report, plan: RunPlan, theirs: Outcome, ms: number): Outcome {
  const known = new Set([...theirs.tests, ...theirs.otherFailures].map(({ file }) => file));
  const own = plan.files.filter(({ dialect, file }) => dialect === 'none' && !known.has(resolve(plan.root, file)));
  const leftOut = new Set(own.map(({ file }) => file));
  const entries = report.tests.filter(({ file }) => !leftOut.has(file));
  const isTest = ({ id, name, file }: Report['tests'][number]): boolean => id !== undefined && name !== file;
  const failsAlone = report.tests.some(({ file, status }) => status === 'failed' && leftOut.has(file));
  const missedThresholds = report.missedThresholds?.map(({ message }) => message) ?? [];
  const hasFailure = missedThresholds.length > 0 || entries.some(({ status }) => status === 'failed');
  return {
    isPassing: plan.failureStatus === 0 || report.ok || (failsAlone && !hasFailure),
    tests: entries.filter(isTest).map(({ file, name, status }) => ({ file: resolve(plan.root, file), name, status })),
    otherFailures: entries
      .filter((entry) => !isTest(entry) && entry.status === 'failed')
      .map(({ file, name, failures }) => ({
        file: file === RUN_FILE ? undefined : resolve(plan.root, file),
        text: failures[0]?.message ?? name,
      })),
    coverage: report.coverage?.totals,
    missedThresholds,
    ms,
  };
}

function format(title: string, theirs: Outcome, ours: Outcome, differences: Difference[]): string {
  const width = Math.max(title.length, 'everycheck'.length) + 2;
  const row = (side: string, text: string): string => `${`${side}:`.padEnd(width)}${oneLine(text)}`;
  const summary = (outcome: Outcome): string => {
    const counts = (['passed', 'failed', 'skipped'] as const).map((status) => `${countOf(outcome, status)} ${status}`);
    return `${counts.join(', ')} in ${(outcome.ms / 1000).toFixed(2)} s; the run ${outcome.isPassing ? 'passes' : 'fails'}`;
  };
  const lines = [
    ...differences.flatMap((own) => [
      oneLine(own.subject),
      `  ${row(title, own.theirs)}`,
      `  ${row('everycheck', own.ours)}`,
      '',
    ]),
    row(title, summary(theirs)),
    row('everycheck', summary(ours)),
    differences.length > 0 ? `The two differ in ${plural(differences.length, 'point')}.` : 'The two agree.',
  ];
  return `${lines.join('\n')}\n`;
}

/** Gives 0 if the two agree and 1 if they differ. Throws a UsageError if the other cannot be run. */
export async function compare(request: Request): Promise<number> {
  const runner = openRunner(request);
  try {
    const plan = await runner.plan();
    const planningMs = process.uptime() * 1000;
    announce(plan);
    const runs = peerRunsOf(request, plan);
    if (runs.length === 0) throw new UsageError('--compare found no test file for Vitest, Jest, Mocha or node:test');
    return await withInterruption(async ({ signal, killSignal }) => {
      const outcomes = [];
      try {
        for (const run of runs) outcomes.push(await runPeer(run, signal));
      } catch (error) {
        if (!signal.aborted) throw error;
      }
      const start = now();
      const result = signal.aborted
        ? undefined
        : await runner.run(plan, { signal, killSignal, terminal: terminalFor(true) });
      if (!result || signal.aborted) return interruptedStatus(signal) as number;
      const theirs = joinOutcomes(outcomes);
      const ours = outcomeOf(result.report, plan, theirs, planningMs + now() - start);
      // Coverage that several runs took cannot be added up.
      if (outcomes.length > 1) ours.coverage = undefined;
      const differences = differencesOf(theirs, ours, plan.root);
      standardOutput().write(
        format([...new Set(outcomes.map(({ title }) => title))].join(' and '), theirs, ours, differences),
      );
      return differences.length > 0 ? 1 : 0;
    });
  } finally {
    await runner.close();
  }
}
