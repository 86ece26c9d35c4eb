// Runs test files in one of the scheduler's slots and in one sandbox, with a mutant on or with none.
import { dirname } from 'node:path';
import type { FileOutcome } from '../../parent/results/tally.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { type Assignment, DEFAULT_TIMEOUT, FILE_ID, type Message } from '../../protocol/messages.js';
import type { Trial } from '../../protocol/mutation.js';
import type { Sandbox } from './sandbox/sandbox.js';
import type { Slot, Start } from './slots.js';
import { TUNING } from './tuning.js';

/** Thrown in place of a result that a signal has cut short. */
export class Interruption extends Error {}

/** What the runners of one mutation run have in common. */
export interface TrialContext {
  readonly signal: AbortSignal;
  /** The file with the `TrialSetup` that now holds. */
  setupFile: string;
  /** The folders in which the baseline was refused a write, and passed all the same. A refusal there kills nothing. */
  readonly foldersRefusedAnyway: Set<string>;
  /** Goes up whenever a runner chooses a file, so that the runners spread over the files. */
  turn: number;
}

export interface TrialRequest extends Omit<Trial, 'layoutFile' | 'setupFile'> {
  /** `failed` is what has failed so far, this message included. */
  onMessage?(message: Message, failed: ReadonlyMap<string, Failure>): void;
}

export interface TrialResult {
  /** The first failure of each test and hook, by its node id. */
  failed: ReadonlyMap<string, Failure>;
  /** Only for a baseline. */
  outcome(): FileOutcome;
}

/** Follows the messages of a run for its failures alone, which is far cheaper than a full tally. */
class FailureLog {
  readonly failed = new Map<string, Failure>();
  private readonly running = new Set<string>();
  /** These stand even if the test passes on a retry. */
  private readonly lasting = new Set<string>();

  constructor(private readonly failsOnWarning: boolean) {}

  private add(id: string, failure: Failure): void {
    if (!this.failed.has(id)) this.failed.set(id, failure);
  }

  /** Fails the test or hook that began last, or else the file. */
  failRunning(failure: Failure): void {
    const id = [...this.running].at(-1) ?? FILE_ID;
    this.add(id, failure);
    this.lasting.add(id);
  }

  take(message: Message): void {
    if (message.type === 'begin') this.running.add(message.id);
    if (message.type === 'end') this.running.delete(message.id);
    if (message.type === 'runaway') this.add(message.id, createFailure('timeout', 'It went on and on.'));
    if (message.type === 'failure' && (message.failure.severity === 'error' || this.failsOnWarning))
      this.add(message.id, message.failure);
    if (message.type !== 'retry') return;
    for (const id of this.failed.keys())
      if (`${id}.`.startsWith(`${message.id}.`) && !this.lasting.has(id)) this.failed.delete(id);
  }
}

export class TrialRunner {
  private lastChosen: Assignment | undefined;

  constructor(
    readonly slot: Slot,
    private readonly sandbox: Sandbox,
    private readonly context: TrialContext,
  ) {}

  /** What a worker is started with: the project's settings, in the sandbox and as mutants need them. */
  private readonly adapt = ({ options, launch }: Start): Start => {
    const { relocate, layout } = this.sandbox;
    const { temporary, cache } = layout;
    const folder = relocate(options.folder ?? launch.folder ?? process.cwd());
    const env = { TMPDIR: temporary, TMP: temporary, TEMP: temporary, EVERYCHECK_ORIGINAL_ROOT: layout.original };
    return {
      launch: { ...relocate(launch), env: { ...relocate({ ...launch.env }), ...env }, folder, tuning: TUNING },
      options: {
        ...relocate(options),
        grep: options.grep,
        folder,
        // Compiled code holds the path of its file, so the project's cache would be of no use, and would be spoilt.
        cacheFolder: options.cacheFolder && cache,
        // Every run must try the inputs that showed what it reaches, and none that broke another mutant.
        propertySeed: options.propertySeed ?? 1,
        // The flag asks for the killed mutants here, and not for every check that passes.
        verbose: false,
        isMeasured: false,
        isWatching: false,
        updatesSnapshots: false,
      },
    };
  };

  /** One of some files: the one that its worker has just compiled, or else one for which it has a worker. */
  choose<Item extends { assignment: Assignment }>(files: Item[]): Item {
    const same = files.find(({ assignment }) => assignment === this.lastChosen);
    if (same) return same;
    const fitting = files.filter(({ assignment }) => this.slot.hasWorkerFor(assignment.project));
    const choice = fitting.length > 0 ? fitting : files;
    const next = choice[this.context.turn++ % choice.length] as Item;
    this.lastChosen = next.assignment;
    return next;
  }

  /** A message with the project's own paths in it, so that it is the same from every sandbox. */
  private translate(message: Message): Message {
    const original = (text: string): string => this.sandbox.withOriginalPaths(text);
    if (message.type === 'write-refused')
      return { ...message, path: original(message.path), reason: original(message.reason) };
    if (message.type === 'failure') message.failure.message &&= original(message.failure.message);
    return message;
  }

  /** Runs a file, or the tests of it that `assignment.ids` names, on a sandbox that is as the project is. */
  async run(assignment: Assignment, { onMessage, ...request }: TrialRequest): Promise<TrialResult> {
    const { sandbox, context, slot } = this;
    const { usual } = request;
    if (!context.signal.aborted) await sandbox.restore();
    if (context.signal.aborted) throw new Interruption();
    const log = new FailureLog(slot.failsOnWarning(assignment.project));
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    // A test may have no time limit, or a long one.
    const limit = usual && Math.round(DEFAULT_TIMEOUT + 10 * (usual.loading.ms + usual.test.ms));
    const timer = limit ? setTimeout(stop, limit) : undefined;
    const take = (message: Message): void => {
      if (message.type === 'begin') timer?.refresh();
      if (usual && message.type === 'write-refused' && !context.foldersRefusedAnyway.has(dirname(message.path)))
        log.failRunning(createFailure('policy', message.reason));
      sandbox.take(message, !usual);
      log.take(message);
      onMessage?.(message, log.failed);
    };
    const mutation = { ...request, layoutFile: sandbox.layoutFile, setupFile: context.setupFile };
    const { ids, ...rest } = assignment;
    context.signal.addEventListener('abort', stop);
    const { outcome, lost } = await slot.run(
      { ...sandbox.relocate(rest), ids, mutation },
      {
        adapt: this.adapt,
        onMessage: (message) => take(this.translate(message)),
        signal: stopper.signal,
        isTerse: !!usual,
      },
    );
    context.signal.removeEventListener('abort', stop);
    clearTimeout(timer);
    sandbox.removeShared();
    if (context.signal.aborted) throw new Interruption();
    if (lost) {
      sandbox.distrust();
      log.failRunning(stopper.signal.aborted ? createFailure('timeout', `It had not ended after ${limit} ms.`) : lost);
    }
    return { failed: log.failed, outcome };
  }

  /** Has the next run start in a new worker, after every file of the sandbox has been compared. */
  async reset(): Promise<void> {
    await this.slot.stop();
    this.sandbox.distrust();
  }
}

/** Hands out items in order, each to the first runner that is free. It ends only once every runner has. */
export async function distribute<Item>(
  runners: TrialRunner[],
  items: Item[],
  work: (runner: TrialRunner, item: Item) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const serve = async (runner: TrialRunner): Promise<void> => {
    try {
      while (next < items.length) await work(runner, items[next++] as Item);
    } finally {
      next = items.length;
    }
  };
  for (const result of await Promise.allSettled(runners.map(serve)))
    if (result.status === 'rejected') throw result.reason;
}
