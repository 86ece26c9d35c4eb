// What the parent and a worker say to each other about mutants. An `id` here is a node id, as in messages.ts.

/** What a test, a hook or the loading of a file takes. A step is a switch that is passed, or a turn of a loop. */
export interface Cost {
  steps: number;
  ms: number;
}

/** The folders in which a worker of `mutate` runs. All paths are real. */
export interface SandboxLayout {
  /** The user's project. */
  original: string;
  /** The worker's copy of it. */
  copy: string;
  /** The worker's own temporary folder. */
  temporary: string;
  /** Where compiled code is kept. Nothing there is put back between runs. */
  cache: string;
  /** The copy's `node_modules` folders that stand for installed packages. */
  packageFolders: string[];
  /** The system's temporary folders, which a test may name outright. Other programs keep their files there too. */
  systemTemporary: string[];
  /** What stays closed though it may lie in one of those: the project, the home folder, all the sandboxes. */
  closed: string[];
}

/** What holds for many runs. It is handed over as a JSON file, which a worker reads only once. */
export interface TrialSetup {
  /** By the path of a file in the original project, the file that holds the text to load in its place. */
  texts: Record<string, string>;
  /** The paths in the system's temporary folders that the tests write to with no mutant. */
  sharedPaths: string[];
}

export interface TeamPlan {
  mutants: number[];
  /** Those of them that may keep a test from noticing what another has left behind. */
  mayMask: number[];
}

/** The part of an assignment that makes it a run for `mutate`. */
export interface Trial {
  /** The JSON file with the worker's `SandboxLayout`. */
  layoutFile: string;
  /** The JSON file with the `TrialSetup`. */
  setupFile: string;
  /** For a mutant without a switch: its number, its source file, and the file that holds the mutated text. */
  rewritten?: { mutant: number; file: string; text: string } | undefined;
  /** The number of the mutant that is on. */
  mutant?: number | undefined;
  /** A test that fails is tried once more, in the same load of its file. */
  triesAgain?: boolean | undefined;
  /** The id of a test that has timed out with this mutant before, and need not wait as long again. */
  hurried?: string | undefined;
  /** In place of one mutant, by the id of a test, the mutants that it is repeated with, one at a time. */
  sweep?: Record<string, number[]> | undefined;
  /** Or else the mutants that are all on, from the first test to the last. */
  team?: TeamPlan | undefined;
  /** The tests run last first. */
  isReversed?: boolean | undefined;
  /** The most that the baseline took. Without it this run is a baseline, and reports what is loaded and reached. */
  usual?: { loading: Cost; test: Cost } | undefined;
}

/** What one test of a sweep has shown of one mutant. */
export type Finding =
  /** It ran the mutant's code, and passed. */
  | 'passed'
  /** It passed without running the mutant's code. */
  | 'missed'
  /** It failed twice, from its first attempt on, and then passed without the mutant. */
  | 'killed'
  /** It failed, and then passed without the mutant, but perhaps only from what its earlier attempts had left. */
  | 'suspect'
  /** It failed, and then passed with the same mutant. */
  | 'flaky'
  /** It failed without the mutant too. */
  | 'broken';

export type MutationMessage =
  /** The switches that were passed while these tests or hooks were running. */
  | { type: 'reached'; ids: string[]; mutants: number[]; cost: Cost }
  /** The same with mutants on, if inputs are recorded. */
  | { type: 'passed-switches'; ids: string[]; mutants: number[] }
  /** A sweep turns to this mutant. */
  | { type: 'trying'; id: string; mutant: number }
  | { type: 'tried'; id: string; mutant: number; finding: Finding }
  | { type: 'tried-again'; id: string; hasFailed: boolean }
  /** The mutants of a team whose code a test has run. */
  | { type: 'ran'; id: string; mutants: number[] }
  /** It has gone on for so much longer than usual that it is being stopped. */
  | { type: 'runaway'; id: string }
  /** A path in the sandbox is about to change. Without one, anything there may: a child process has started, say. */
  | { type: 'writing'; path?: string | undefined }
  /** A path in one of the system's temporary folders is about to change. `isNew`: nothing is there yet. */
  | { type: 'writing-shared'; path: string; isNew: boolean }
  | { type: 'write-refused'; path: string; reason: string };
