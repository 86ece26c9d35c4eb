// Asks a project's transformer once for each text, and keeps what it gives for as long as all that it read is unchanged.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { currentRun, offTheClock } from '../../../engine/index.js';
import { keepForWorker } from '../../../hosts/node/isolation/keep-for-worker.js';
import { readCache, writeCache } from '../../../hosts/node/modules/cache.js';
import { stringify } from '../../../platform/originals.js';
import type { JestOptions, Transformer } from '../options.js';
import { digestOf, fingerprintOf, type Inputs } from './transform-inputs.js';
import type { Answer, Question } from './transform-thread.js';

export interface Output {
  code: string;
  mappings: string | undefined;
}

/** What is stored beside the code. */
interface Facts extends Pick<Answer, 'key' | 'mappings'> {
  /** The digest of the list of inputs, which many entries share. */
  inputs: string;
}

/** A transformer that takes longer than this over one file is taken to hang. */
const PATIENCE_MS = 180_000;
const SLICE_MS = 20_000;
const NOTHING = Buffer.alloc(0);

class Thread {
  /** All that its tools have read so far. */
  readonly inputs: Inputs = {};
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly port: MessagePort;

  constructor({ projectConfig: config }: JestOptions, env: NodeJS.ProcessEnv) {
    this.port = keepForWorker(() => {
      const { port1, port2: port } = new MessageChannel();
      const workerData = { port, signal: this.signal, config };
      const resourceLimits = { stackSizeMb: 8 };
      const options = { workerData, transferList: [port], env, execArgv: [], resourceLimits };
      // The thread reports its own end, as an answer.
      new Worker(bundlePath('jest-transform'), options).on('error', () => undefined).unref();
      return port1;
    });
  }

  ask(question: Question): Answer {
    // It may have ended since its last answer.
    const unasked: Answer | undefined = receiveMessageOnPort(this.port)?.message;
    if (unasked) return unasked;
    Atomics.store(this.signal, 0, 0);
    this.port.postMessage(question);
    const isBusy = (): boolean => Atomics.wait(this.signal, 0, 0, SLICE_MS) === 'timed-out';
    // The watchdog allows our own work only so long at a time.
    let waited = isBusy() ? SLICE_MS : PATIENCE_MS;
    while (waited < PATIENCE_MS && offTheClock(currentRun(), isBusy)) waited += SLICE_MS;
    const message = `The transformer ${question.transformer.file} gave no answer for ${question.file}.`;
    const answer: Answer = receiveMessageOnPort(this.port)?.message ?? { isFatal: true, error: { message } };
    Object.assign(this.inputs, answer.inputs);
    return answer;
  }
}

export class CachedTransformer {
  readonly isBabel: boolean;
  /** The variables as they were before any test. */
  private readonly env = { ...process.env, JEST_WORKER_ID: '1' };
  private readonly settings: string;
  private readonly outputs = new Map<string, Output & { text: string }>();
  /** For the digest of each list of inputs, whether they are as they were. */
  private readonly verdicts = new Map<string, boolean>();
  private readonly fingerprints = new Map<string, string>();
  private thread: Thread | undefined;
  private stored: { of?: Inputs; count?: number; digest: string } = { digest: '' };

  constructor(
    private readonly transformer: Transformer,
    private readonly options: JestOptions,
    private readonly folder: string | undefined,
  ) {
    this.isBabel = transformer.kind !== 'other';
    const { digest, projectConfig, moduleSupport } = options;
    this.settings = digestOf(stringify([process.version, digest, transformer, projectConfig, moduleSupport]));
  }

  private ask(question: Question): Answer {
    this.thread ??= new Thread(this.options, this.env);
    const answer = this.thread.ask(question);
    if (answer.isFatal) this.thread = undefined;
    if (!answer.error) return answer;
    throw Object.assign(new Error(), answer.error);
  }

  private slotOfInputs(digest: string, folder: string) {
    return { folder, name: `inputs ${digest}`, key: digest, source: NOTHING };
  }

  private isUnchanged(digest: string, folder: string): boolean {
    const isAsItWas = ([input, fingerprint]: [string, string]): boolean => {
      if (!this.fingerprints.has(input)) this.fingerprints.set(input, fingerprintOf(input, this.env));
      return this.fingerprints.get(input) === fingerprint;
    };
    if (!this.verdicts.has(digest)) {
      const inputs = readCache<Inputs>(this.slotOfInputs(digest, folder))?.facts;
      this.verdicts.set(digest, !!inputs && Object.entries(inputs).every(isAsItWas));
    }
    return !!this.verdicts.get(digest);
  }

  /** Stores the list of inputs if it has grown, and gives its digest. */
  private storeInputs(inputs: Inputs, folder: string): string {
    const count = Object.keys(inputs).length;
    if (inputs === this.stored.of && count === this.stored.count) return this.stored.digest;
    this.stored = { of: inputs, count, digest: digestOf(stringify(inputs)) };
    writeCache(this.slotOfInputs(this.stored.digest, folder), { facts: inputs, code: '', bytecode: undefined });
    return this.stored.digest;
  }

  private throughCache(question: Question): Output {
    const { folder } = this;
    const { file, text, isModule } = question;
    const key = `${this.settings} ${isModule}`;
    const slot = folder && { folder, name: `transformed ${key} ${file}`, key, source: Buffer.from(text) };
    const cached = slot && readCache<Facts>(slot);
    const hasSameKey = (own: string | undefined): boolean =>
      own === undefined || own === this.ask({ ...question, wants: 'key' }).key;
    if (cached && this.isUnchanged(cached.facts.inputs, slot.folder) && hasSameKey(cached.facts.key))
      return { code: cached.code, mappings: cached.facts.mappings };
    const { code = '', mappings, key: own, isUnobserved } = this.ask(question);
    if (slot && !isUnobserved) {
      const facts: Facts = { key: own, mappings, inputs: this.storeInputs(this.thread?.inputs ?? {}, slot.folder) };
      writeCache(slot, { facts, code, bytecode: undefined });
    }
    return { code, mappings };
  }

  transform(file: string, text: string, isModule: boolean): Output {
    const known = this.outputs.get(file);
    if (known?.text === text) return known;
    const { transformer, options } = this;
    const hasModuleSupport = options.moduleSupport === 'on';
    const output = this.throughCache({ wants: 'code', transformer, file, text, isModule, hasModuleSupport });
    this.outputs.set(file, { ...output, text });
    return output;
  }

  mappingsOf(file: string): string | undefined {
    return this.outputs.get(file)?.mappings;
  }
}
