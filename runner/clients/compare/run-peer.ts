// Runs the project's installed runner, as its `test` script would.
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { ScriptCall } from '../../api/command-lines.js';
import { COMMAND_LINES, type CommandLine, findProgram, flagAt } from '../../api/command-lines.js';
import { now } from '../../platform/originals.js';
import type { Outcome } from './outcome.js';
import { PEERS, summaryIn } from './peers.js';

export interface PeerRun {
  call: ScriptCall;
  cwd: string;
  /** What was typed, as that runner spells it. */
  flags: string[];
  operands: string[];
  measuresCoverage: boolean;
}

const SHOWN_LINES = 30;
const THRESHOLD_MISSED = /^.*(coverage threshold for .* not met|does not meet .*threshold|exceeds? .*threshold).*$/gm;

/** Parts a call's words into flags, without those that we replace, and operands. */
function sortWords(
  [...words]: string[],
  table: CommandLine,
  replaced: RegExp,
): { flags: string[]; operands: string[] } {
  const [flags, operands] = [[] as string[], [] as string[]];
  while (words.length > 0 && words[0] !== '--') {
    const found = flagAt(words, table);
    const taken = words.splice(0, found?.length ?? 1);
    if (!found || !replaced.test(found.name)) (found || taken[0]?.startsWith('-') ? flags : operands).push(...taken);
  }
  return { flags, operands: [...operands, ...words.slice(1)] };
}

function commandOf(
  { call, cwd, ...typed }: PeerRun,
  report: string,
  folder: string,
): { title: string; words: string[] } {
  const { runner, program, nodeFlags } = call;
  const [peer, table] = [PEERS[runner], COMMAND_LINES[runner]];
  const own = sortWords(call.words, table, peer.replaced);
  const summary = (typed.measuresCoverage && peer.summaryTo?.(join(folder, 'coverage'))) || [];
  const flags = [
    ...own.flags,
    ...sortWords(typed.flags, table, peer.replaced).flags,
    ...peer.reportTo(report, folder),
    ...summary,
  ];
  const named = typed.operands.length > 0 ? typed.operands : own.operands;
  if (runner === 'node-test')
    return { title: `node --test ${process.versions.node}`, words: [...nodeFlags, ...flags, ...named] };
  const found = findProgram(program, cwd);
  if (!found) throw new UsageError(`--compare needs ${program}, which is not installed in ${cwd}`);
  const verb = runner === 'jest' && program !== 'jest' ? ['test'] : [];
  const operands = named.filter((word, index) => runner !== 'vitest' || index > 0 || !/^(run|watch|dev)$/.test(word));
  // Operands go first, since a list of Jest's would take them for its values.
  return { title: `${program} ${found.version}`, words: [...nodeFlags, found.script, ...verb, ...operands, ...flags] };
}

function execute(
  words: string[],
  { call, cwd }: PeerRun,
  signal: AbortSignal,
): Promise<{ ending: string | number; output: string }> {
  const env = { ...process.env, ...call.env, NODE_TEST_CONTEXT: undefined };
  const child = spawn(process.execPath, words, { cwd, env, signal, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  return new Promise((done) => {
    child.on('error', (error) => {
      output += error.message;
    });
    child.on('close', (code, name) => done({ ending: code ?? String(name), output: stripVTControlCharacters(output) }));
  });
}

/** Throws a UsageError if the runner is missing, or ends without a report. */
export async function runPeer(run: PeerRun, signal: AbortSignal): Promise<Outcome & { title: string }> {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-compare-'));
  try {
    const report = join(folder, 'report');
    const { title, words } = commandOf(run, report, folder);
    const start = now();
    const { ending, output } = await execute(words, run, signal);
    const ms = now() - start;
    const text = existsSync(report) ? readFileSync(report, 'utf8') : undefined;
    if (typeof ending === 'string' || text === undefined || (text === '' && ending !== 0)) {
      const how = typeof ending === 'string' ? `was ended by ${ending}` : `ended with status ${ending} and no report`;
      const last = output.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n');
      throw new UsageError(`--compare could not run ${title}: it ${how}${last && `. It printed:\n${last}`}`);
    }
    return {
      title,
      ms,
      isPassing: ending === 0,
      ...PEERS[run.call.runner].read(text, output, run.cwd),
      coverage: summaryIn(join(folder, 'coverage')),
      missedThresholds: output.match(THRESHOLD_MISSED) ?? [],
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
