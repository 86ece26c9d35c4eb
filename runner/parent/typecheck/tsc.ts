// Runs the project's own `tsc` by its command line, which is the same in TypeScript 5, 6 and 7, and reads what it prints.

import { dirname, join, resolve } from 'node:path';
import { readJson } from '../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../compiler/project/resolve.js';
import type { TypecheckSettings } from '../../protocol/typecheck.js';
import { NodeProcess } from '../processes/node-process.js';

export interface Diagnostic {
  /** Absent for an error in the options, or in the program as a whole. */
  place: { file: string; line: number; column: number } | undefined;
  code: number;
  message: string;
}

export interface TscResult {
  diagnostics: Diagnostic[];
  /** Every file of the program. */
  files: string[];
}

/** The check could not be made, so nothing is known of the types. */
export class TscError extends Error {}

const DIAGNOSTIC = /^(?:(.+?)\((\d+),(\d+)\): )?error TS(\d+): (.*)/s;

function commandOf({ checker, folder }: TypecheckSettings): string {
  const manifest = resolvePackage(`${checker}/package.json`, folder, 'require');
  const bin = manifest && (readJson(manifest).bin as Record<string, string> | string | undefined);
  const script = typeof bin === 'string' ? bin : bin?.[checker === 'typescript' ? 'tsc' : checker];
  if (!manifest || !script) throw new TscError(`${checker} is not installed. Run: npm install --save-dev ${checker}`);
  return join(dirname(manifest), script);
}

/** Reads the output of `--pretty false --listFiles`. */
export function parseOutput(output: string, folder: string): TscResult {
  const result: TscResult = { diagnostics: [], files: [] };
  // The lines that go on with a diagnostic are indented.
  for (const block of output.split(/\r?\n(?=\S)/).map((text) => text.trimEnd())) {
    const [, file, line, column, code, message = ''] = DIAGNOSTIC.exec(block) ?? [];
    const place =
      file === undefined ? undefined : { file: resolve(folder, file), line: Number(line), column: Number(column) };
    if (code) result.diagnostics.push({ place, code: Number(code), message: message.replaceAll('\r', '') });
    else if (/^(\/|\w:[\\/])/.test(block)) result.files.push(resolve(block));
  }
  return result;
}

export async function runTsc(settings: TypecheckSettings, flags: string[], signal: AbortSignal): Promise<TscResult> {
  const { folder, checker } = settings;
  const args = [commandOf(settings), '--noEmit', '--pretty', 'false', '--listFiles', ...flags];
  const tsc = new NodeProcess(args, { stdio: ['ignore', 'pipe', 'pipe'], cwd: folder });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    tsc.child[name]?.setEncoding('utf8').on('data', (text) => {
      printed[name] += text;
    });
  }
  const closed = new Promise((done) => tsc.child.on('close', done).on('error', done));
  const kill = (): void => tsc.kill();
  signal.addEventListener('abort', kill);
  if (signal.aborted) kill();
  const [cause] = await Promise.all([tsc.ended, closed]);
  signal.removeEventListener('abort', kill);
  const result = parseOutput(printed.stdout, folder);
  // It exits with 1 or 2 if it has found errors. Any other failure is its own.
  const { exitCode } = tsc.child;
  if (exitCode === 0 || ((exitCode === 1 || exitCode === 2) && result.diagnostics.length > 0)) return result;
  throw new TscError(`${checker} ${cause}.\n${(printed.stderr || printed.stdout).slice(0, 2000)}`.trim());
}
