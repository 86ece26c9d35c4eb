/** What `merge` needs to report coverage. */
export interface Coverage {
  /** The measured files. `counts` is for everycheck alone to read, and absent if the file was never loaded. */
  files: { file: string; hash: string; counts?: string }[];
  /** The sources that a source map leads to, and that are not measured. */
  hidden: string[];
  /** The `--coverage-min` that a shard left for `merge` to judge. */
  min?: number;
  /** The names of the projects' own thresholds that it left likewise, and the projects that `--project` chose. */
  thresholds?: { names: string[]; projects?: string[] | undefined };
}
