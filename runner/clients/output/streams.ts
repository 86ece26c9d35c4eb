import { closeSync, fstatSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { type Output, usesColor } from '../../reporters/terminal.js';

let stdout: Output | undefined;

export function standardOutput(): Output {
  if (stdout) return stdout;
  const stream = process.stdout;
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early, which changes no verdict.
    if (error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') return;
    process.stderr.write(`everycheck: the report could not be written: ${error.message}\n`);
    process.on('exit', () => {
      process.exitCode ||= 1;
    });
  });
  stdout = {
    write: (text) => void stream.write(text),
    hasColor: usesColor(!!stream.isTTY),
    get columns() {
      return stream.isTTY ? stream.columns || 80 : undefined;
    },
  };
  return stdout;
}

function openEmpty(path: string): number {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, 'w');
  } catch (error) {
    throw new UsageError(`cannot write a report to ${path}: ${(error as Error).message}`);
  }
}

/** Empties the file at once, so that a bad path is found before the run, and no old report outlives a new one. */
export function fileOutput(path: string): Output & { close?(): void } {
  // Opening these again would empty a log that they lead to, and fails for a socket.
  if (path === '/dev/stdout') return { write: standardOutput().write, hasColor: false };
  if (path === '/dev/stderr') return { write: (text) => void process.stderr.write(text), hasColor: false };
  const descriptor = openEmpty(path);
  const close = (): void => closeSync(descriptor);
  // A pipe stays open, since its reader leaves when it is closed.
  if (!fstatSync(descriptor).isFile())
    return { write: (text) => writeFileSync(descriptor, text), hasColor: false, close };
  close();
  const write = (text: string): void => {
    // A test may have cleared the folder.
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'a' });
  };
  return { write, hasColor: false };
}
