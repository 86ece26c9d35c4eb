// Divides the files below a root among its projects.
import { relativePath } from '../../../../compiler/project/paths.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { Settings } from '../../config/settings.js';
import type { Project, Workspace } from '../../config/workspace.js';
import { matcherOf } from '../exclusion.js';
import { isWithin } from '../folders.js';
import { needsNoDialect } from './rooted.js';

type Search = (folder: string, settings: Settings) => string[];

/** A project, chosen or not. */
export interface Member extends Project<Settings> {
  isChosen: boolean;
  /** How its files are found: in its home but for the packages there, by its configuration alone, or from the root. */
  kind: 'package' | 'configured' | 'rooted';
}

/** Knows which projects run each test file. */
export class Division implements Workspace<Settings> {
  readonly projects: Member[];
  /** Innermost first, and the root last. */
  private readonly members: Member[];
  private readonly exclusions: Map<Member, (file: string) => boolean>;
  private readonly finders = new Map<string, Set<Member>>();

  constructor(
    private readonly root: Member,
    others: Member[],
  ) {
    this.members = [...others.toSorted((left, right) => right.home.length - left.home.length), root];
    this.projects = [root, ...others].filter(({ isChosen }) => isChosen);
    this.exclusions = new Map(others.map((member) => [member, matcherOf(member.settings.stored.exclude, member.home)]));
  }

  private packageOf(file: string): Member {
    return this.members.find(({ home, kind }) => kind !== 'configured' && isWithin(file, home)) ?? this.root;
  }

  ownerOf(file: string): Member | undefined {
    const innermost = this.members.find(({ home }) => isWithin(file, home)) ?? this.root;
    return this.members.find(({ home, isChosen }) => isChosen && home === innermost.home);
  }

  excludes(file: string): boolean {
    if (this.finders.has(file)) return false;
    const owner = this.ownerOf(file);
    return !owner || !!this.exclusions.get(owner)?.(file) || !!owner.settings.imported?.ignores?.(file);
  }

  private take(file: string, member: Member): string[] {
    if (!member.isChosen || this.exclusions.get(member)?.(file)) return [];
    this.finders.set(file, (this.finders.get(file) ?? new Set<Member>()).add(member));
    return [file];
  }

  /** A configuration that lists projects has no files itself, so its package keeps only those that need none. */
  private mayHave(member: Member, file: string): boolean {
    if (this.packageOf(file) !== member || this.finders.get(file)?.has(member) === false) return false;
    return !member.settings.imported?.projects || needsNoDialect(file);
  }

  private searchIn(member: Member, folder: string, search: Search): string[] {
    const { home, kind, settings } = member;
    const top = isWithin(folder, home) ? folder : home;
    const isInSight = top === folder || isWithin(home, folder) || folder === this.root.home;
    if (!member.isChosen || !isInSight || kind === 'rooted') return [];
    const files = search(top, settings).filter((file) => kind === 'configured' || this.mayHave(member, file));
    return files.flatMap((file) => this.take(file, member));
  }

  testsIn(folder: string, search: Search): string[] {
    const found = this.members.flatMap((member) => this.searchIn(member, folder, search));
    // What a search from the root finds is not lost, unless another runner's configuration has the say.
    const rest = search(folder, this.root.settings).flatMap((file) => {
      const member = this.packageOf(file);
      const isDecided = member.kind === 'package' && member.settings.imported;
      return !isDecided && this.mayHave(member, file) ? this.take(file, member) : [];
    });
    return [...new Set([...found, ...rest])];
  }

  /** A file that was named, or matched by a glob, is run by the projects that would have found it, or else its owner. */
  private adopt(file: string, search: Search): Member[] {
    const finders = this.projects.filter(
      ({ kind, home, settings }) =>
        kind === 'configured' && isWithin(file, home) && search(home, settings).includes(file),
    );
    const owner = this.ownerOf(file);
    if (finders.length > 0 || owner) return finders.length > 0 ? finders : [owner as Member];
    const name = relativePath(this.root.home, file);
    throw new UsageError(`${name} belongs to ${this.packageOf(file).name}, which --project leaves out`);
  }

  runnersOf(file: string, search: Search): Member[] {
    return [...(this.finders.get(file) ?? this.adopt(file, search))];
  }
}
