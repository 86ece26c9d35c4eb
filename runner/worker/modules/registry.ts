import type { FileRun } from '../engine/file-run.js';
import type { Instance } from './instance.js';
import type { Resolver } from './resolver.js';
import type { Sharing } from './sharing.js';
import type { Sources } from './sources.js';

/** What a worker keeps for all its files. */
export interface Stores {
  readonly sources: Sources;
  readonly resolver: Resolver;
  readonly sharing: Sharing | undefined;
}

/** The modules that have been evaluated for one file. */
export class Registry {
  readonly instances = new Map<string, Instance>();
  /** `require.cache`. */
  readonly required: Record<string, NodeJS.Module | undefined> = Object.create(null);
  /** The modules whose evaluation is being started, outermost first. */
  readonly stack: Instance[] = [];
  /** How many modules have had to wait for a top-level await. */
  turns = 0;

  constructor(
    readonly stores: Stores,
    public run: FileRun,
  ) {}
}
