import type { Attempt, TestNode } from '../../../engine/attempt.js';
import type { Repeater } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { SafeSet } from '../../../engine/unpatched.js';
import type { Limiter } from './limiter.js';

/** Has a test that fails try once more at once, which spares loading its file again to see whether that was chance. */
export class SecondTry implements Repeater {
  private readonly haveFailed = new SafeSet<TestNode>();

  constructor(
    private readonly channel: Channel,
    private readonly limiter: Limiter,
  ) {}

  goesOn({ node: test, hasFailed }: Attempt): boolean | undefined {
    if (test.isInTest || test.inherited('retries') !== undefined) return undefined;
    if (this.haveFailed.has(test)) {
      this.channel.send({ type: 'tried-again', id: test.id, hasFailed });
      return false;
    }
    if (hasFailed) this.haveFailed.add(test);
    if (this.limiter.hasTimedOut) this.limiter.hurried = test.id;
    return hasFailed;
  }
}
