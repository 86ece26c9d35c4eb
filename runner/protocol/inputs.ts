// What one run of a test file was seen to depend on.

/**
 * What may be asked of a path:
 * - `content`: the bytes of a file;
 * - `type`: whether there is a file, a folder or nothing;
 * - `mode`: that, and what its owner may do with it;
 * - `link`: where it really lies;
 * - `names`: the entries of a folder;
 * - `tree`: all that lies in or below it;
 * - `stem`: the files that a module of this name could be, with any extension.
 */
export type PathQuestion = 'content' | 'type' | 'mode' | 'link' | 'names' | 'tree' | 'stem';

/** The path counts from the root, or is absolute. The answer is a short hash. */
export type PathInput = [question: PathQuestion, path: string, answer: string];

/**
 * A line of JSON that was sent to a server of the run, and a hash of the line that came back.
 * `server` is the variable that holds the address of its socket.
 */
export type AnswerInput = [server: string, question: string, answer: string];

/** The inputs of some installed packages. Many files have the same, so a worker sends the paths only the first time. */
export interface PackageInputs {
  /** A hash of the paths. */
  id: string;
  paths?: PathInput[] | undefined;
}

export interface Inputs {
  /** Without those of the installed packages that it loaded. */
  paths: PathInput[];
  packages: PackageInputs[];
  answers: AnswerInput[];
  /** The paths that it wrote, each as it was before and as it was left. */
  written: PathInput[];
  /** The environment variables that were read, by name alone. */
  variables: string[];
  /** The names of all variables were read. */
  listsVariables: boolean;
  /** What it did that cannot be observed, as in "started a process". */
  unobservable?: string | undefined;
}
