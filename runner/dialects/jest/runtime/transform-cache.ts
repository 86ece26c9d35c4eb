// Asks a project's transformer once for each text, and keeps what it gives for as long as all that it read is unchanged.

import { noteDiskReads, noteVariableRead, type PathRead } from '../../../../compiler/project/read-text.js';
import { currentRun } from '../../../engine/index.js';
import { readCache, writeCache } from '../../../hosts/node/modules/cache.js';
import { stringify } from '../../../platform/originals.js';
import { perFile } from '../../common/runtime/library.js';
import type { JestOptions, Transformer } from '../options.js';
import { Thread } from './transform-client.js';
import { digestOf, fingerprintOf, type Inputs, splitInput } from './transform-inputs.js';
import type { Answer, Question } from './transform-thread.js';

export interface Output {
  code: string;
  mappings: string | undefined;
  /** What the transformer had read by then. */
  inputs: Inputs;
  /** Those are all that the output depends on. A transformer's own key may stand for more. */
  isObserved: boolean;
}

/** What is stored beside the code. */
interface Facts extends Pick<Answer, 'key' | 'mappings'> {
  /** The digest of the list of inputs, which many entries share. */
  inputs: string;
}

const NOTHING = Buffer.alloc(0);

/** Some inputs that became known together. A variable without a name stands for the list of all names. */
interface Batch {
  paths: PathRead[];
  variables: (string | undefined)[];
}

/** Adds a batch for the inputs that are in none yet. */
function withNewInputs(batches: Batch[], inputs: Inputs): Batch[] {
  const count = batches.reduce((sum, { paths, variables }) => sum + paths.length + variables.length, 0);
  const added = Object.keys(inputs).slice(count).map(splitInput);
  const batch: Batch = { paths: [], variables: [] };
  for (const [kind, name] of added) {
    if (kind === 'variable' || kind === 'variables') batch.variables.push(name || undefined);
    else batch.paths.push([kind === 'file' ? 'content' : 'names', name]);
  }
  if (added.length > 0) batches.push(batch);
  return batches;
}

export class CachedTransformer {
  readonly isBabel: boolean;
  /** The variables as they were before any test. */
  private readonly env = { ...process.env, JEST_WORKER_ID: '1' };
  private readonly settings: string;
  private readonly outputs = new Map<string, Output & { text: string }>();
  /** The stored lists of inputs by their digests. One that no longer holds is undefined. */
  private readonly lists = new Map<string, Inputs | undefined>();
  private readonly noted = perFile(() => new Map<Inputs, number>());
  private readonly batches = new Map<Inputs, Batch[]>();
  private readonly fingerprints = new Map<string, string>();
  private thread: Thread | undefined;
  private instruments: boolean | undefined;
  private stored: { of?: Inputs; count?: number; digest: string } = { digest: '' };

  constructor(
    private readonly transformer: Transformer,
    private readonly options: JestOptions,
    private readonly folder: string | undefined,
  ) {
    this.isBabel = transformer.kind.startsWith('babel');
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

  private unchangedInputs(digest: string, folder: string): Inputs | undefined {
    const isAsItWas = ([input, fingerprint]: [string, string]): boolean => {
      if (!this.fingerprints.has(input)) this.fingerprints.set(input, fingerprintOf(input, this.env));
      return this.fingerprints.get(input) === fingerprint;
    };
    if (!this.lists.has(digest)) {
      const inputs = readCache<Inputs>(this.slotOfInputs(digest, folder))?.facts;
      this.lists.set(digest, inputs && Object.entries(inputs).every(isAsItWas) ? inputs : undefined);
    }
    return this.lists.get(digest);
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
    const stored = cached && this.unchangedInputs(cached.facts.inputs, slot.folder);
    if (stored && hasSameKey(cached.facts.key))
      return {
        code: cached.code,
        mappings: cached.facts.mappings,
        inputs: stored,
        isObserved: cached.facts.key === undefined,
      };
    const { code = '', mappings, key: own, isUnobserved } = this.ask(question);
    const inputs = this.thread?.inputs ?? {};
    if (slot && !isUnobserved) {
      const facts: Facts = { key: own, mappings, inputs: this.storeInputs(inputs, slot.folder) };
      writeCache(slot, { facts, code, bytecode: undefined });
    }
    return { code, mappings, inputs, isObserved: own === undefined && !isUnobserved };
  }

  /** For `--incremental`: makes what went into a file's output inputs of the running test. Returns whether that is all. */
  noteInputs(file: string): boolean {
    const { inputs = {}, isObserved = false } = this.outputs.get(file) ?? {};
    const noted = this.noted(currentRun());
    // A thread's list only grows.
    const batches = this.batches.get(inputs) ?? [];
    if (!this.batches.has(inputs) || inputs === this.thread?.inputs)
      this.batches.set(inputs, withNewInputs(batches, inputs));
    for (const { paths, variables } of batches.slice(noted.get(inputs) ?? 0)) {
      noteDiskReads(paths);
      for (const name of variables) noteVariableRead(name);
    }
    noted.set(inputs, batches.length);
    return isObserved;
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

  get canInstrument(): boolean {
    const { transformer, isBabel } = this;
    const about = { transformer, file: '', text: '', isModule: false, hasModuleSupport: false };
    this.instruments ??= isBabel || this.throughCache({ wants: 'canInstrument', ...about }).code === 'true';
    return this.instruments;
  }

  mappingsOf(file: string): string | undefined {
    return this.outputs.get(file)?.mappings;
  }
}
