// A worker that spins cannot notice that the parent has been killed, so a small shell waits to end it.
// Windows needs none: there Node takes its own children with it.
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import type { Socket } from 'node:net';

const SCRIPT = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

const living = new Set<number>();
let reaper: ChildProcess | undefined;

function update(): void {
  if (process.platform === 'win32' || (!reaper && living.size === 0)) return;
  if (!reaper) {
    reaper = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    // Without a shell the run still works, and workers that are not stuck still end by themselves.
    reaper.on('error', () => undefined).unref();
    (reaper.stdin as Socket | null)?.on('error', () => undefined).unref();
  }
  reaper.stdin?.write(`${[...living].map((id) => -id).join(' ')}\n`);
}

export function guardProcess(id: number): void {
  living.add(id);
  // After the other workers of this turn have been started.
  queueMicrotask(update);
}

/** Ends a process that leads a group at once, with all that it started. */
export function killTree(child: ChildProcess): void {
  const { pid } = child;
  if (!pid) return;
  if (process.platform === 'win32') {
    // The tree can be found only while its root lives, and afterwards the id may be another's.
    if (child.exitCode !== null || child.signalCode !== null) return;
    const program = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\taskkill.exe`;
    spawnSync(program, ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
    child.kill();
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Nothing is left of its group.
  }
}

/** Ends the shell if it has nothing to guard. The next process starts another. */
export async function dismissReaper(): Promise<void> {
  const leaving = living.size === 0 ? reaper : undefined;
  if (!leaving?.pid) return;
  reaper = undefined;
  leaving.ref();
  leaving.stdin?.end();
  if (leaving.exitCode === null && leaving.signalCode === null)
    await new Promise((done) => leaving.once('close', done));
}

export function releaseProcess(id: number): void {
  living.delete(id);
  update();
}
