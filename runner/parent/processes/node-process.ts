import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { guardProcess, killTree, releaseProcess } from './reaper.js';

/** A Node process that runs the project's code. Neither it nor what it starts outlives this process. */
export class NodeProcess {
  readonly child: ChildProcess;
  /** Resolves when it has ended, with words that say how: "exited with code 1". */
  readonly ended: Promise<string>;
  private hasEnded = false;

  constructor(args: string[], options: Pick<SpawnOptions, 'stdio' | 'cwd' | 'env'>) {
    // In a group of its own it is spared the terminal's Ctrl-C, and can be ended with all that it started.
    this.child = spawn(process.execPath, args, {
      ...options,
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    const { pid } = this.child;
    if (pid) guardProcess(pid);
    this.ended = new Promise((resolve) => {
      const end = (cause: string): void => {
        this.kill();
        this.hasEnded = true;
        if (pid) releaseProcess(pid);
        resolve(cause);
      };
      this.child.on('error', (error) => end(`could not be started: ${error.message}`));
      this.child.on('exit', (code, signal) => end(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    });
  }

  /** Ends it at once, with any processes that it started. */
  kill(): void {
    if (!this.hasEnded) killTree(this.child);
  }
}
