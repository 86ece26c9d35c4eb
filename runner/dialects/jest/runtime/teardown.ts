// What a file does after its last hook, when Jest has torn its environment down (jest-runner/src/runTest.ts).
import { type FileRun, failureOf } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { optionsOf } from './library.js';

const LOGGING = ['log', 'info', 'warn', 'error', 'debug', 'dir'] as const;

export class Teardown {
  isDone = false;
  private readonly originals = LOGGING.map((name) => console[name]);

  constructor(private readonly run: FileRun) {}

  /** Jest closes a window with its timers, and `forceExit` waits for nothing. So there, late work never happens. */
  get dropsLateWork(): boolean {
    return optionsOf(this.run).globalConfig.forceExit || 'document' in globalThis;
  }

  /** Under Jest a file's timers fire while the next files run. We wait for the early ones, and longer with no next file. */
  get timersAwaitedMs(): number {
    return this.dropsLateWork ? 0 : optionsOf(this.run).hasOneFile ? 900 : 250;
  }

  /** Jest sets the exit code for this, which is lost in a process that is only a worker. We warn there. */
  forbid(deed: string): void {
    const { run } = this;
    if (!this.isDone) return;
    const error = new Error(`${deed} after the tests were done. A test may have forgotten to wait for something.`);
    const severity = optionsOf(run).runsInBand && !this.dropsLateWork ? 'error' : 'warning';
    run.attempt.fail({ ...failureOf({ run, attempt: run.attempt }, error), severity });
  }

  finish(): void {
    if (this.isDone) return;
    this.isDone = true;
    if (optionsOf(this.run).globalConfig.silent) return;
    for (let index = 0; index < LOGGING.length; index++) {
      const name = LOGGING[index] as 'log';
      const real = console[name];
      if (real !== this.originals[index]) continue;
      console[name] = (...given) => {
        this.forbid(`console.${name} was called`);
        real(...given);
      };
    }
  }
}

export const teardownOf: (run: FileRun) => Teardown = perFile((run) => new Teardown(run));
