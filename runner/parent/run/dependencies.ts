// Remembers the inputs of each test file's last run, and so knows which files a change affects.
import { isAbsolute, resolve } from 'node:path';
import { isInNodeModules, isScript } from '../../../compiler/project/paths.js';
import type { PathInput } from '../../protocol/inputs.js';
import { bearsOn, Fingerprints, MISSING } from '../../protocol/inputs-fingerprint.js';
import type { Message } from '../../protocol/messages.js';
import type { Plan, PlanEntry } from '../../protocol/plan.js';
import { isSettingsFile } from '../plan/changed.js';

/** The plan, with workers that report the inputs of each file. */
export function recordingInputs<Given extends Plan>(plan: Given): Given {
  const profiles = plan.profiles.map((own) => ({ ...own, options: { ...own.options, recordsInputs: true } }));
  return { ...plan, profiles };
}

/** Whether changes bear on every test. Workers must then be replaced, since they load settings before any file. */
export function altersSettings({ sources }: Plan, changes: string[]): boolean {
  return changes.some((file) => isSettingsFile(file) || sources.includes(file));
}

export class Dependencies {
  /** With absolute paths. A test file that has not run to its end has none. */
  private readonly inputs = new Map<string, PathInput[]>();
  /** The files of the project that tests have read, wherever they lie. */
  readonly files = new Set<string>();

  constructor(private readonly root: string) {}

  /** Call before a file is run. If only a part of it will be, what the rest read still counts. */
  begin(test: string, isPartial: boolean): void {
    if (!isPartial) this.inputs.delete(test);
  }

  /** Records the inputs that a worker reports for a test file. Other messages are ignored. */
  record(test: string, message: Message): void {
    if (message.type !== 'inputs') return;
    // A test must not be run again for what it has written itself.
    const written = new Set(message.inputs.written.map(([, path]) => path));
    const inputs = this.inputs.get(test) ?? [];
    for (const [question, name, answer] of message.inputs.paths) {
      if (written.has(name) || isAbsolute(name) || isInNodeModules(name)) continue;
      const path = resolve(this.root, name);
      inputs.push([question, path, answer]);
      if (question === 'content' && answer !== MISSING && answer !== 'folder') this.files.add(path);
    }
    this.inputs.set(test, inputs);
  }

  /** The test files that changes to these paths affect. Saving a file that one has read always does. */
  affected(tests: PlanEntry[], changes: string[]): PlanEntry[] {
    const disk = new Fingerprints();
    const isChanged = ([question, path, answer]: PathInput): boolean =>
      changes.some((change) => bearsOn(change, question, path)) &&
      (question === 'content' || disk.of(question, path) !== answer);
    // What a file with no record reads is unknown. Only scripts count for it, or the run's own report would start another.
    const hasScripts = changes.some(isScript);
    const isAffected = (test: string): boolean =>
      changes.includes(test) || (this.inputs.get(test)?.some(isChanged) ?? hasScripts);
    // Types reach further than the modules that a test loads.
    return tests.filter(({ file, typecheck }) => isAffected(resolve(this.root, file)) || (hasScripts && typecheck));
  }
}
