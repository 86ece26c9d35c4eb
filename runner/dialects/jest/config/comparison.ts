import type { TypecheckSettings } from '../../../protocol/typecheck.js';
import type { BuiltInTransform, Fields, ProjectConfig } from '../options.js';

/** How our compiler compares with a transformer, as the project has set it up. */
export interface Comparison {
  builtIn: BuiltInTransform;
  /** A setting under which ours differs only in what correct code does not notice. Ours is used if theirs is missing. */
  close?: string | undefined;
  /** A setting that ours cannot follow. */
  different?: string | undefined;
  /** Theirs looks into other files, so ours will not do for every file. */
  readsTypes?: boolean;
  /** The options for theirs, where they are not those that were written. */
  config?: Fields;
  /** What theirs does to specifiers. */
  aliases?: ProjectConfig['moduleNameMapper'];
  sources?: string[];
  notes?: string[];
  /** The types that theirs would check. */
  typecheck?: TypecheckSettings | undefined;
}
