// Each result is a message to the window. Thousands at once would block it, and Cancel would wait behind them.
import * as vscode from 'vscode';

const STEPS_PER_TURN = 200;

/** Takes steps in order, and waits now and then for the window to catch up. After Cancel it takes no more. */
export class Pacer {
  private last: Promise<void> = Promise.resolve();
  private count = 0;

  constructor(private readonly token: vscode.CancellationToken) {}

  add(step: () => void): void {
    this.last = this.last.then(async () => {
      if (this.token.isCancellationRequested) return;
      step();
      // The window answers this when it has dealt with all that came before.
      if (++this.count % STEPS_PER_TURN === 0) await vscode.commands.executeCommand('noop');
    });
  }

  /** Resolves when all steps are taken, or rejects with the error of one. */
  done(): Promise<void> {
    return this.last;
  }
}
