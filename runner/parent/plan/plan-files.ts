// Gives each test file its project, working directory, dialect and environment, with the reasons.

import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isBrowser } from '../../protocol/browser.js';
import { environmentNamedIn } from '../../protocol/environment-comment.js';
import type { PlanEntry, Profile } from '../../protocol/plan.js';
import { FileFinder, type FoundFile } from './find-files.js';
import { isTestName } from './folders.js';
import { type Placement, type PlacingContext, placeFile } from './place-file.js';
import type { Profiles } from './profiles.js';
import { addTsconfigOf, typeTestRoleOf } from './typecheck-settings.js';
import { WorkingDirectories } from './working-directory.js';
import type { Config } from './workspace.js';

export interface PlannedFiles {
  files: PlanEntry[];
  /** The configurations that load at least one of them. */
  used: Set<Config>;
}

class FilePlanner {
  readonly used = new Set<Config>();
  /** For the files of a configuration that fixes their order: the place of each in it. */
  readonly ranks = new Map<PlanEntry, number>();
  readonly finder: FileFinder;
  private readonly directories: WorkingDirectories;

  constructor(
    private readonly context: PlacingContext,
    private readonly profiles: Profiles,
    private readonly note: (text: string) => void,
  ) {
    this.finder = new FileFinder(context.workspace, context.scripts);
    this.directories = new WorkingDirectories(context.workspace.root, context.scripts);
  }

  private entryOf({ file, lines }: FoundFile, placement: Placement, config: Config | undefined): PlanEntry {
    const { workspace, scripts } = this.context;
    const member = config?.listed?.package ?? placement.package;
    const project = config?.listed?.name ?? member.name ?? null;
    const { cwd, reason: whyThere, writesOnlyIn } = this.directories.of(placement, config);
    if (writesOnlyIn) this.note(`${project}: ${whyThere}`);
    const profile = this.profiles.indexOf(member, config, cwd);
    const settings = this.profiles.profiles[profile] as Profile;
    const { options, keepsOrder } = settings;
    const typecheck = typeTestRoleOf(file, settings, !!config && this.finder.isRunBy(config, file));
    addTsconfigOf(file, settings);
    const configured = config?.imported.environmentOf?.(file);
    // Vitest's browser mode takes no notice of comments.
    const named = isBrowser(configured) ? undefined : environmentNamedIn(scripts.textOf(file));
    const usual = isBrowser(options.environment) ? options.environment : (configured ?? options.environment);
    const entry = {
      file: relativePath(workspace.root.home, file),
      project,
      cwd: relativePath(workspace.root.home, cwd) || '.',
      dialect: placement.dialect,
      environment: named ?? usual ?? 'node',
      reason: [
        placement.reason,
        typecheck && `it is a type test, which ${typecheck === 'only' ? 'is not run' : 'also runs'}`,
        whyThere,
        named && `a comment asks for ${named}`,
      ]
        .filter(Boolean)
        .join('; '),
      profile,
      lines,
      typecheck,
      writesOnlyIn,
      // Mocha's globs take in the helpers too.
      mayBeHelper: (options.globals && !isTestName(file)) || undefined,
    };
    if (isBrowser(entry.environment) && options.isBenchmarking)
      throw new UsageError(`everycheck bench runs no file in a browser. Leave out ${entry.file} with --exclude`);
    if (config) this.used.add(config);
    if (config && keepsOrder) this.ranks.set(entry, this.finder.rankIn(config, file));
    return entry;
  }

  async entriesOf(found: FoundFile): Promise<PlanEntry[]> {
    const { file, isExplicit } = found;
    const { root } = this.context.workspace;
    const placement = await placeFile(found, this.context);
    if ('leftOutBy' in placement) {
      const { runner, imported } = placement.leftOutBy;
      // A configuration that is named is mostly one of several, each for a part of the tests.
      const isExpected = root.settings.config || imported.ignores?.(file);
      if (!isExpected || isExplicit || placement.isOurs)
        this.finder.leftOut.set(file, `since ${runner} would not run them`);
      return [];
    }
    const configs = placement.configs.length > 0 ? placement.configs : [undefined];
    const chosen = configs.filter((config) => config?.listed?.isChosen ?? placement.package.isChosen);
    if (chosen.length === 0 && isExplicit) {
      const owner = configs[0]?.listed?.name ?? placement.package.name;
      throw new UsageError(`${relativePath(root.home, file)} belongs to ${owner}, which --project leaves out`);
    }
    return chosen.map((config) => this.entryOf(found, placement, config));
  }
}

/** The files in order of their paths, but for those whose configuration fixes another. */
export async function planFiles(
  context: PlacingContext,
  profiles: Profiles,
  note: (text: string) => void,
): Promise<PlannedFiles> {
  const planner = new FilePlanner(context, profiles, note);
  const { finder, ranks, used } = planner;
  const files: PlanEntry[] = [];
  for (const found of finder.find()) files.push(...(await planner.entriesOf(found)));
  for (const text of finder.notes()) note(text);
  if (files.length === 1) delete files[0]?.mayBeHelper;
  return { files: files.sort((left, right) => (ranks.get(left) ?? -1) - (ranks.get(right) ?? -1)), used };
}
