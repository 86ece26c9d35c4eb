// V8's own counts, which need no change to the code.
import type { Profiler, Session } from 'node:inspector';

/** V8 keeps every script that it has counted, and goes through them all each time. Without a limit, time is quadratic. */
const MAX_TAKES = 300;

export class V8Counts {
  private takes = 0;
  private readonly session: Session = new (process.getBuiltinModule('node:inspector').Session)();

  constructor() {
    this.session.connect();
    this.session.post('Profiler.enable');
    this.session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  get isSlowedDown(): boolean {
    return this.takes >= MAX_TAKES;
  }

  /** Gives the counts since the last call. */
  take(): Profiler.ScriptCoverage[] {
    this.takes++;
    let scripts: Profiler.ScriptCoverage[] = [];
    // A session within the process answers before `post` returns.
    this.session.post('Profiler.takePreciseCoverage', (_, taken) => {
      scripts = taken.result;
    });
    return scripts;
  }
}
