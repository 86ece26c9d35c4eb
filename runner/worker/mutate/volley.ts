import type { Message } from '../../protocol/messages.js';
import { VOLLEY_FAILURES } from '../../protocol/mutation.js';
import { currentRun } from '../engine/current.js';
import { switchOn } from './switches.js';

/** Gives each test its own mutant. A test that fails is retried with it, and last of all without. */
export class Volley {
  private failures = 0;

  constructor(private readonly mutants: Record<string, number>) {}

  /** Is shown each message before it is sent. */
  see(message: Message): void {
    const isStage = message.type === 'begin' || message.type === 'retry' || message.type === 'end';
    const mutant = isStage ? this.mutants[message.id] : undefined;
    if (mutant === undefined) return;
    if (message.type !== 'begin') this.failures = message.type === 'retry' ? this.failures + 1 : 0;
    // A test with retries of its own may need them to pass.
    const isTried = message.type === 'begin' && currentRun().running?.node.inherited('retries') === undefined;
    switchOn(isTried && this.failures < VOLLEY_FAILURES ? mutant : undefined);
  }
}
