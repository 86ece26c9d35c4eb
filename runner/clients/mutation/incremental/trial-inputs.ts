// What the runs of each test file have read, with mutants and without, as the paths of the user's project.

import { resolve } from 'node:path';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { Job } from '../../../api.js';
import type { Inputs, PathInput } from '../../../protocol/inputs.js';
import { Fingerprints } from '../../../protocol/inputs-fingerprint.js';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';
import type { Sandbox } from '../sandbox/sandbox.js';

export interface FileInputs {
  /** By the question and the path, as a record stores them. */
  paths: Map<string, PathInput>;
  /** The files with mutants that it has loaded, by name. Their parts stand for their content. */
  sources: Set<string>;
  variables: Set<string>;
  listsVariables: boolean;
}

/** The project's Vite was given texts with switches, so its answers cannot be asked for again. */
export const isComplete = ({ unobservable, answers }: Inputs): boolean => !unobservable && answers.length === 0;

export const keyOfInput = ([question, name]: PathInput): string => `${question} ${name}`;

export class TrialInputs {
  /** One list serves all test files, since packages seldom change. */
  readonly packages = new Map<string, PathInput>();
  /** By the test file and its project. */
  private readonly files = new Map<string, FileInputs & { seen: Set<string> }>();
  /** A copy answers for its links in another way than the project, so the project is asked. */
  private readonly disk = new Fingerprints();

  /** `hasMutants` is given the name of a file. */
  constructor(
    private readonly root: string,
    private readonly runFolder: string,
    private readonly hasMutants: (name: string) => boolean,
  ) {}

  of({ file, project }: Job): FileInputs & { seen: Set<string> } {
    const key = `${file}\0${project}`;
    const known = this.files.get(key) ?? {
      ...{ paths: new Map(), sources: new Set<string>(), variables: new Set<string>() },
      ...{ listsVariables: false, seen: new Set<string>() },
    };
    this.files.set(key, known);
    return known;
  }

  /** The same question about the project. Nothing for a file of the run itself, such as a text with switches. */
  private inProject([question, name]: PathInput, sandbox: Sandbox): PathInput | undefined {
    const path = sandbox.withOriginalPaths(resolve(sandbox.layout.copy, name));
    if (isAtOrBelow(path, this.runFolder)) return undefined;
    return [question, relativePath(this.root, path), this.disk.of(question, path)];
  }

  add(job: Job, inputs: Inputs, sandbox: Sandbox): void {
    const file = this.of(job);
    for (const given of [...inputs.paths, ...inputs.written]) {
      const isNew = file.seen.size < file.seen.add(given.join(' ')).size;
      const input = isNew && this.inProject(given, sandbox);
      if (!input) continue;
      const [question, name, answer] = input;
      // The loader was given the text with switches. A test that reads the file gets it as it is.
      if (question === 'content' && given[2] !== answer && this.hasMutants(name)) file.sources.add(name);
      // The worker's answer stands if the user has edited the file since it was copied.
      else file.paths.set(keyOfInput(input), question === 'content' ? [question, name, given[2]] : input);
    }
    for (const given of inputs.packages.flatMap(({ paths = [] }) => paths)) {
      const input = this.inProject(given, sandbox);
      if (input) this.packages.set(keyOfInput(input), input);
    }
    for (const name of inputs.variables) file.variables.add(name);
    file.listsVariables ||= inputs.listsVariables;
  }
}
