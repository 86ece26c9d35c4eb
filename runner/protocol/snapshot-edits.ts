// A worker only compares snapshots. It tells the parent what to write, so that a crash loses none of it.

/** How a file of named snapshots is set out. */
export interface Layout {
  /** The first line of a new file. A file that has one keeps it. */
  header: string;
  order: 'natural' | 'code-units';
  /** Whether keys are escaped as in JSON, besides what a template literal needs. */
  hasJsonKeys: boolean;
}

/** One snapshot in a file of named ones. */
export interface EntryTarget {
  kind: 'entry';
  file: string;
  key: string;
  layout: Layout;
}

/** An argument of a call in a source file. */
export interface InlineTarget {
  kind: 'inline';
  file: string;
  /** Stands for the bytes that the place was found in. */
  digest: number;
  place: string;
  callee: string;
  argument: number;
  isIndented: boolean;
}

export type Target = EntryTarget | InlineTarget | { kind: 'file'; file: string };

export interface SnapshotCounts {
  written: number;
  changed: number;
  /** Stored, but taken by no test. */
  obsolete: number;
  /** Obsolete ones that `--update` took out. */
  removed: number;
}

/** `same` changes nothing, but keeps another value from being written to that target. */
export interface SnapshotEdit<Kind extends Target = Target> {
  target: Kind;
  change: keyof SnapshotCounts | 'same';
  text: string;
}
