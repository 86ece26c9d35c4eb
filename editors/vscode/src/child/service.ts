// Answers the extension's calls with the project's everycheck.
import { relative } from 'node:path';
import type { Report, Runner, RunnerEvent } from '../../../../runner/node.js';
import type { Call, RunParameters } from '../protocol.js';
import { runCommand } from './command.js';
import { loadInstallation } from './installation.js';

type Emit = (event: RunnerEvent) => void;

/** In the editor the user chooses the tests and the profile, whatever package.json has for the command. */
const OVERRIDES = { coverage: false, update: false, changed: false, failed: false, incremental: false };

export class Service {
  private warm: Promise<Runner> | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();

  /** `root` is the working directory, and so a real path. */
  constructor(private readonly root: string) {}

  private async create(flag?: RunParameters['flag']): Promise<Runner> {
    const { createRunner } = loadInstallation(this.root);
    return createRunner({ root: this.root, ...OVERRIDES, ...(flag && { [flag]: true }) });
  }

  private runner(): Promise<Runner> {
    this.warm ??= this.create();
    return this.warm;
  }

  /** Two runners must not run the project's global set-ups at once. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.lastTurn.then(work);
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  private async run({ flag, ...choice }: RunParameters, signal: AbortSignal, emit: Emit): Promise<Report> {
    const onEvent: Emit = (event) => {
      if (event.type === 'coverage') {
        const files = Object.entries(event.files).map(([path, counts]) => [relative(this.root, path), counts]);
        emit({ ...event, files: Object.fromEntries(files) });
      } else if (event.type !== 'run-end') emit(event);
    };
    const runner = await (flag ? this.create(flag) : this.runner());
    try {
      return await runner.run({ ...choice, signal, onEvent });
    } finally {
      if (flag) await runner.close();
    }
  }

  async answer({ method, parameters }: Call, signal: AbortSignal, emit: Emit): Promise<unknown> {
    switch (method) {
      case 'plan':
        return (await (await this.runner()).plan()).files;
      case 'list':
        return this.inTurn(async () => (await this.runner()).list(parameters));
      case 'run':
        return this.inTurn(() => this.run(parameters, signal, emit));
      case 'command': {
        const words = [loadInstallation(this.root).command, ...parameters.words];
        return runCommand(words, signal, (text) => emit({ type: 'output', text }));
      }
    }
  }

  async close(): Promise<void> {
    await (await this.warm?.catch(() => undefined))?.close();
  }
}
