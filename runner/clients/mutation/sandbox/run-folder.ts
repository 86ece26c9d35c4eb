// The temporary folder of one run of `mutate`. It holds the workers' sandboxes, and the mutated texts.
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { remove } from './copy.js';
import { FileTree } from './file-tree.js';

/** Its input ends when this process does, however that comes about. The delay lets the workers be ended first. */
const CLEANER = `process.stdin.resume().on('close', () => setTimeout(() =>
  require('node:fs').rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 10 }), 300));`;

/** For a system error while something is written to the run's folder. */
export function explainWriteError(error: unknown): unknown {
  const { syscall, message } = error as NodeJS.ErrnoException;
  const advice = 'set TMPDIR to a writable folder with room for a copy of the project for each of --jobs';
  return syscall ? new UsageError(`cannot copy the project for its mutants (${message}); ${advice}`) : error;
}

export class RunFolder {
  readonly path: string;
  /** The real paths of the system's temporary folders. */
  readonly systemTemporary: string[];
  /** The project as it is now. Every copy is held to this. */
  readonly tree: FileTree;
  private readonly cleaner: ChildProcess;
  private files = 0;

  constructor(readonly root: string) {
    const folders = [tmpdir(), ...(process.platform === 'win32' ? [] : ['/tmp'])];
    this.systemTemporary = folders.filter(existsSync).map((folder) => realpathSync.native(folder));
    try {
      this.path = realpathSync.native(mkdtempSync(join(tmpdir(), 'everycheck-mutate-')));
    } catch (error) {
      throw explainWriteError(error);
    }
    // Detached, it outlives a signal to this process's group. The user's NODE_OPTIONS are not meant for it.
    this.cleaner = spawn(process.execPath, ['-e', CLEANER, this.path], {
      cwd: tmpdir(),
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      windowsHide: true,
    });
    this.cleaner.on('error', () => undefined).unref();
    this.tree = new FileTree(root, this.systemTemporary, this.path);
  }

  /** Writes a text to a new file, and gives its path. */
  store(text: string): string {
    const file = join(this.path, `${this.files++}.txt`);
    try {
      writeFileSync(file, text);
    } catch (error) {
      throw explainWriteError(error);
    }
    return file;
  }

  /** Call once the workers have ended. */
  close(): void {
    try {
      remove(this.path);
      this.cleaner.kill();
    } catch {
      // Something that a test started still has a file open. The cleaner tries again.
      this.cleaner.stdin?.destroy();
    }
  }
}
