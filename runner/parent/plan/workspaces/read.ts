// Reads the projects of a workspace.
import { join, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { ImportedConfig } from '../../config/imported-config.js';
import type { Settings } from '../../config/settings.js';
import { suggestion } from '../../config/suggest.js';
import { workingFolder } from '../../config/working-folder.js';
import { createExclusion } from '../exclusion.js';
import { isFolder, isWithin } from '../folders.js';
import { Division, type Member } from './division.js';
import { packagesOf } from './packages.js';
import { confineVariables, inherit, withinRun, withOwnDialect } from './project-settings.js';
import { retreatsOf } from './retreats.js';
import { isRunByRoot, pathFromRoot, testCodeIn } from './rooted.js';

type Entry = NonNullable<ImportedConfig['projects']>[number];
/** How a project is run. */
type Way = Pick<Member, 'settings' | 'kind' | 'folder'>;

const say = (name: string, text: string): unknown => process.stderr.write(`everycheck: ${name}: ${text}\n`);

function manifestIn(folder: string): Record<string, unknown> {
  return (isFile(resolve(folder, 'package.json')) && nearestPackage(folder)?.contents) || {};
}

class Reader {
  readonly members: Member[] = [];
  readonly names = new Set<string>();
  /** The words of `--project` that have chosen something. */
  readonly used = new Set<string>();
  /** The files that the root's configuration for another runner takes. */
  private readonly taken: string[];

  constructor(private readonly root: Settings) {
    this.taken = (!root.imported?.projects && root.imported?.testsIn?.(root.root, [])) || [];
  }

  /** The name that it was given, or else its path, or else that with a number. */
  nameOf({ name, root: home }: Entry): string {
    const path = relativePath(this.root.root, home) || '.';
    const given = name ?? manifestIn(home).name;
    const unique = [typeof given === 'string' && given, path].find((text) => text && !this.names.has(text));
    const chosen = unique || `${path} (${this.names.size})`;
    this.names.add(chosen);
    return chosen;
  }

  isChosen(name: string, home: string): boolean {
    const matching = this.root.project?.filter(
      (word) =>
        word === name ||
        (home !== this.root.root && resolve(this.root.folderOf('project'), word) === home) ||
        (word.includes('*') && loadPicomatch().isMatch(name, word, { bash: true })),
    );
    for (const word of matching ?? []) this.used.add(word);
    return !matching || matching.length > 0;
  }

  /** Whether the root leaves out all of a folder, and the command does not ask for it. Its settings are never read. */
  isLeftOut(home: string): boolean {
    const { project, operands } = this.root;
    const isNamed = operands.some((operand) => isWithin(join(resolve(workingFolder(), operand), '*'), home));
    return !project && !isNamed && createExclusion(this.root)(join(home, '*'));
  }

  /** Whether the paths on the command line may lead into a folder. A glob may lead anywhere. */
  private isInSight(home: string): boolean {
    const paths = this.root.operands.map((operand) => resolve(workingFolder(), operand.replace(/(:\d+)+$/, '')));
    const leadsThere = (path: string): boolean =>
      path === home || isWithin(path, home) || isWithin(home, path) || !(isFile(path) || isFolder(path));
    return paths.length === 0 || paths.some(leadsThere);
  }

  private async readPackage(bare: Settings, name: string): Promise<Way> {
    const { root } = this;
    const settings = await withOwnDialect(bare, name).catch((error) => {
      if (!(error instanceof UsageError) || testCodeIn(bare.root).length > 0) throw error;
      process.stderr.write(`everycheck: ${error.message}\n`);
      say(name, 'passed over, since it has no tests');
      return bare;
    });
    if (isRunByRoot(settings, root, this.taken))
      return {
        kind: 'rooted',
        folder: undefined,
        settings: { ...root.imported?.flags, ...bare, imported: root.imported },
      };
    const hasKeys = !!manifestIn(bare.root).everycheck;
    // The root's `globals` add the files of its own `test` folder, and of no package's.
    if (root.globals && !hasKeys && !settings.imported)
      return { kind: 'rooted', folder: this.folderOf(bare, name), settings: bare };
    return {
      kind: 'package',
      folder: settings.imported ? bare.root : this.folderOf(settings, name, hasKeys),
      settings,
    };
  }

  /** Another runner would have run a project that it lists from the root, whose paths its tests may rely on. */
  private readListed(given: ImportedConfig, bare: Settings, outer: Settings, name: string): Way {
    for (const note of given.notes ?? []) say(name, note);
    const { dialect, sources } = outer.imported as NonNullable<Settings['imported']>;
    const imported = {
      ...given,
      dialect,
      // Tests that no configuration takes are not run once for each project, but by the package around them.
      testsIn: (folder: string) => given.testsIn?.(folder, []) ?? [],
      // A project that is written within a configuration inherits thresholds that are meant for the whole.
      judgeCoverage: sources.includes(given.sources[0] as string) ? undefined : given.judgeCoverage,
    };
    const settings = { ...given.flags, ...bare, imported };
    return { kind: 'configured', folder: this.folderOf(settings, name), settings };
  }

  private folderOf(settings: Settings, name: string, isStrict = false): string | undefined {
    const path = settings.root !== this.root.root && pathFromRoot(settings, this.root.root, isStrict);
    if (path) say(name, `runs from the root, since its tests look for ${path} there`);
    return path ? undefined : settings.root;
  }

  /** `outer` is what it belongs to, both with and without a dialect. */
  async add(entry: Entry, outer: { settings: Settings; bare: Settings; isChosen: boolean }): Promise<void> {
    const { root: home, imported } = entry;
    const name = this.nameOf(entry);
    const isChosen = this.isChosen(name, home) || outer.isChosen;
    const bare = home === outer.bare.root && home !== this.root.root ? outer.bare : inherit(outer.bare, home);
    let member: Member = { name, home, isChosen, kind: 'package', folder: home, settings: bare };
    if (imported) member = { ...member, ...this.readListed(imported, bare, outer.settings, name) };
    else if (isChosen && this.isInSight(home)) member = { ...member, ...(await this.readPackage(bare, name)) };
    member.retreatFor = retreatsOf(member, this.root, (text) => say(name, text));
    const { settings } = member;
    // A configuration may list its own folder.
    const inner = settings.imported?.projects?.filter((other) => other.imported || isWithin(other.root, home));
    for (const other of inner ?? []) await this.add(other, { settings, bare, isChosen });
    this.members.push(isChosen ? { ...member, settings: withinRun(settings, this.root, name) } : member);
  }
}

/** Adds its workspace to the settings of a root, if it has projects. `bare` and `variables` are from before its dialect. */
export async function withWorkspace(given: Settings, bare: Settings, variables: NodeJS.ProcessEnv): Promise<Settings> {
  const { root, imported, project } = given;
  const packages = imported?.projects ?? packagesOf(root).map((folder) => ({ root: folder }));
  if (packages.length === 0 && project)
    throw new UsageError(`--project needs a workspace, and ${root} has no packages or projects`);
  if (packages.length === 0) return given;
  const settings = confineVariables(given, variables);
  const entries = settings.imported?.projects ?? packages;
  const reader = new Reader(settings);
  for (const entry of entries)
    if (!reader.isLeftOut(entry.root)) await reader.add(entry, { settings, bare, isChosen: false });
  const name = reader.nameOf({ root });
  const isChosen = reader.isChosen(name, root);
  const unknown = project?.find((word) => !reader.used.has(word));
  if (unknown !== undefined) {
    const hint = suggestion(unknown, reader.names) || `; there are ${[...reader.names].join(', ')}`;
    throw new UsageError(`no project is called ${unknown}${hint}`);
  }
  const own: Member = { name, home: root, folder: undefined, isChosen, kind: 'rooted', settings };
  // Unless it lists the projects, the root's dialect limits the workers for its own files alone.
  return {
    ...settings,
    jobs: imported?.projects ? settings.jobs : bare.jobs,
    workspace: new Division(own, reader.members),
  };
}
