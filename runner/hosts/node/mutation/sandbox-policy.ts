// Where a worker of `mutate` may write. The parent is told of each write, so that it can undo it.
import path from 'node:path';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import type { Channel } from '../../../engine/journal.js';
import type { MutationMessage, SandboxLayout } from '../../../protocol/mutation.js';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';
import type { WritePolicy } from './write-guard.js';
import { exists } from './write-targets.js';

/** After this many paths in one run, comparing the whole copy is quicker than hearing of each. */
const MAX_PATHS_NAMED = 500;
/** What `mkdtemp` replaces with random letters. */
const RANDOM_END = 'XXXXXX';

/** Whether a path is at or below another, which may stand for any folder that `mkdtemp` makes with its prefix. */
function isCovered(real: string, claim: string): boolean {
  if (!claim.endsWith(RANDOM_END)) return isAtOrBelow(real, claim);
  const prefix = claim.slice(0, -RANDOM_END.length);
  return real.length >= claim.length && real.startsWith(prefix) && isAtOrBelow(real, real.slice(0, claim.length));
}

/** The policy for one run of a test file. */
export class SandboxPolicy implements WritePolicy {
  /** The paths that this run has created in the system's temporary folders. */
  private readonly created: string[] = [];
  private writes = 0;

  /** `sharedPaths` are those that the baseline wrote in the system's temporary folders. A baseline has none yet. */
  constructor(
    private readonly layout: SandboxLayout,
    private readonly sharedPaths: string[] | undefined,
    private readonly channel: Channel,
  ) {}

  /** Tools may keep caches beside the packages, in folders such as `node_modules/.cache`. */
  private isAmongPackages(real: string): boolean {
    return this.layout.packageFolders.some((folder) => isAtOrBelow(real, folder) && real[folder.length + 1] !== '.');
  }

  private isInSandbox(real: string): boolean {
    return isAtOrBelow(real, this.layout.copy) || isAtOrBelow(real, this.layout.temporary);
  }

  /** Other programs' files lie there too. So a mutant may change only what the baseline did, or add entries beside those. */
  private allowsShared(real: string): boolean {
    const { systemTemporary, closed } = this.layout;
    const isNear = (folder: string): boolean => isAtOrBelow(real, folder) || isAtOrBelow(folder, real);
    if (!systemTemporary.some((folder) => isAtOrBelow(path.dirname(real), folder))) return false;
    if (closed.some(isNear) || isInNodeModules(real + path.sep)) return false;
    if (!this.sharedPaths) return true;
    if ([...this.sharedPaths, ...this.created].some((claim) => isCovered(real, claim))) return true;
    const folders = [...systemTemporary, ...this.sharedPaths.map((claim) => path.dirname(claim))];
    return folders.includes(path.dirname(real)) && !exists(real);
  }

  allows(real: string): boolean {
    if (isAtOrBelow(real, this.layout.cache)) return true;
    return this.isInSandbox(real) ? !this.isAmongPackages(real) : this.allowsShared(real);
  }

  /** The message must be out before the write is, since the process may not survive it. */
  private send(message: MutationMessage): void {
    this.channel.send(message);
    this.channel.flush();
  }

  willWrite(real: string): void {
    if (this.isInSandbox(real))
      this.send({ type: 'writing', path: ++this.writes > MAX_PATHS_NAMED ? undefined : real });
    else if (!isAtOrBelow(real, this.layout.cache)) this.willWriteShared(real);
  }

  private willWriteShared(real: string): void {
    const isNew = !exists(real) && !this.created.some((claim) => isCovered(real, claim));
    if (isNew) this.created.push(real);
    this.send({ type: 'writing-shared', path: real, isNew });
  }

  refuse(real: string, call: string): string {
    const reason = `${call} of ${real} was refused. Under mutate, tests may write only to the project's own files and the temporary folder.`;
    this.send({ type: 'write-refused', path: real, reason });
    return reason;
  }
}
