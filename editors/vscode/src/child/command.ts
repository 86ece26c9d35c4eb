// Runs the `everycheck` command, and reads its JSON report.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CommandResult } from '../protocol.js';

export async function runCommand(
  words: string[],
  signal: AbortSignal,
  onOutput: (text: string) => void,
): Promise<CommandResult> {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-report-'));
  const file = join(folder, 'report.json');
  try {
    const child = spawn(process.execPath, [...words, '--reporter=pretty', `--reporter=json=${file}`], {
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    signal.addEventListener('abort', () => child.kill());
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', onOutput);
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      stderr += text;
      onOutput(text);
    });
    await once(child, 'close');
    const json = existsSync(file) && readFileSync(file, 'utf8');
    return { report: json ? JSON.parse(json) : undefined, stderr };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
