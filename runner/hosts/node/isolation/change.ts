/** One way in which the process differs from how a file is to find it. */
export interface Change {
  /** What was changed, in words. */
  subject: string;
  /** Tells this change from another to the same subject. */
  value: unknown;
  /** Returns whether it could be undone. */
  undo(): boolean;
  /** Makes it part of what every later file finds. */
  keep(): void;
}
