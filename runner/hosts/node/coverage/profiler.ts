// V8's own counts, which need no change to the code.
import type { Profiler, Session } from 'node:inspector';

export class V8Counts {
  private readonly session: Session = new (process.getBuiltinModule('node:inspector').Session)();

  constructor() {
    this.session.connect();
    this.session.post('Profiler.enable');
    this.session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  /** Gives the counts since the last call. */
  take(): Profiler.ScriptCoverage[] {
    let scripts: Profiler.ScriptCoverage[] = [];
    // A session within the process answers before `post` returns.
    this.session.post('Profiler.takePreciseCoverage', (_, taken) => {
      scripts = taken.result;
    });
    return scripts;
  }
}
