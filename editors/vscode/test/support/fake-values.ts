// The classes of VS Code's API that the extension uses. Each only holds what it is given.
import { join } from 'node:path';

export class EventEmitter {
  listeners = new Set();
  event = (listener) => {
    this.listeners.add(listener);
    return { dispose: () => this.listeners.delete(listener) };
  };
  fire(value) {
    for (const listener of [...this.listeners]) listener(value);
  }
  dispose() {
    this.listeners.clear();
  }
}

export class CancellationTokenSource {
  emitter = new EventEmitter();
  token = { isCancellationRequested: false, onCancellationRequested: this.emitter.event };
  cancel() {
    this.token.isCancellationRequested = true;
    this.emitter.fire();
  }
}

const record = (...fields) =>
  class {
    constructor(...values) {
      for (const [index, field] of fields.entries()) this[field] = values[index];
    }
  };

export class Position extends record('line', 'character') {
  compareTo(other) {
    return this.line - other.line || this.character - other.character;
  }
}

export class Range {
  constructor(line, character, endLine, endCharacter) {
    if (![line, character, endLine, endCharacter].every((number) => number >= 0)) throw new Error('Illegal argument');
    this.start = new Position(line, character);
    this.end = new Position(endLine, endCharacter);
  }
}

export class TestMessage extends record('message') {
  static diff = (message, expectedOutput, actualOutput) =>
    Object.assign(new TestMessage(message), { expectedOutput, actualOutput });
}

export const Uri = {
  file: (fsPath) => ({ scheme: 'file', fsPath, toString: () => `file://${fsPath}` }),
  joinPath: (base, path) => Uri.file(join(base.fsPath, path)),
};

export const Location = record('uri', 'range');
export const RelativePattern = record('folder', 'pattern');
export const Diagnostic = record('range', 'message', 'severity');
export const TestRunRequest = record('include', 'exclude', 'profile', 'continuous');
export const TestMessageStackFrame = record('label', 'uri', 'position');
export const StatementCoverage = record('executed', 'location', 'branches');
export const BranchCoverage = record('executed', 'location');
export const DeclarationCoverage = record('name', 'executed', 'location');
export const FileCoverage = { fromDetails: (uri) => ({ uri }) };
export const TestRunProfileKind = { Run: 1, Debug: 2, Coverage: 3 };
export const DiagnosticSeverity = { Warning: 1, Information: 2 };
export const ProgressLocation = { Notification: 15 };
