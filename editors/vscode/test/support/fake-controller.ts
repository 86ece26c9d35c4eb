// VS Code's test controller, with the rules that the real one enforces.
import { CancellationTokenSource } from './fake-values.js';

class Collection extends Map {
  constructor(readonly owner) {
    super();
  }
  add(item) {
    item.parent = this.owner;
    this.set(item.id, item);
  }
}

/** `shop/cart.test.ts/adds`: the labels from the top of the tree. */
export const pathOf = (item) => (item.parent ? `${pathOf(item.parent)}/${item.label}` : item.label);

class Run {
  source = new CancellationTokenSource();
  token = this.source.token;
  /** The last state of each item, and all its messages. */
  results = new Map();
  coverage = [];
  output = '';
  isEnded = false;

  constructor() {
    for (const state of ['enqueued', 'started', 'passed', 'skipped', 'failed', 'errored'])
      this[state] = (item, given) => {
        if (this.isEnded) throw new Error(`${pathOf(item)} is ${state} after the end of the run`);
        const messages = /failed|errored/.test(state) ? [given].flat() : [];
        this.results.set(item, { state, messages: [...(this.results.get(item)?.messages ?? []), ...messages] });
      };
  }
  /** Such as `adds passed`, in order of the labels. */
  get states() {
    return [...this.results].map(([{ label }, { state }]) => `${label} ${state}`).sort();
  }
  messagesOf(label) {
    return [...this.results].flatMap(([item, { messages }]) => (item.label === label ? messages : []));
  }
  appendOutput(text) {
    this.output += text;
  }
  addCoverage(file) {
    this.coverage.push(file);
  }
  end() {
    this.isEnded = true;
  }
}

export class Controller {
  items = new Collection(undefined);
  profiles = {};
  runs = [];

  createTestItem(id, label, uri) {
    if (id.includes('\0')) throw new Error('Test IDs may not include the NUL symbol');
    const item = { id, label, uri };
    return Object.assign(item, { children: new Collection(item) });
  }
  createRunProfile(label, kind, runHandler) {
    this.profiles[label] = { kind, runHandler };
    return this.profiles[label];
  }
  createTestRun() {
    this.runs.push(new Run());
    return this.runs.at(-1);
  }
}
