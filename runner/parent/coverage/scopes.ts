// Divides a run into scopes. Each has one set of rules and one set of reports, as if its runner had been started for it.
import { join } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { isInside } from '../../dialects/common/coverage/file-rules.js';
import type { CoverageSettings } from '../../protocol/coverage.js';
import { groupBy } from '../../protocol/group-by.js';
import { matcherOf } from '../plan/exclusion.js';
import type { CoverageInput, CoverageProject, Patterns } from './input.js';

/** The name of the scope that has our own rules. */
export const OWN_SCOPE = 'everycheck';

export interface Scope {
  /** It is the same in every checkout. */
  id: string;
  /** The project whose configuration it is, or else the root. */
  owner: CoverageProject;
  /** Absent for our own rules. */
  settings?: CoverageSettings | undefined;
  /** The projects whose tests count for it. */
  members: CoverageProject[];
}

export function anyOf(all: (Patterns | undefined)[]): (file: string) => boolean {
  const matchers = all.flatMap((given) => (given ? matcherOf(given.patterns, given.folder) : []));
  return (file) => matchers.some((matches) => matches(file));
}

/** Gives the innermost project that holds a file. Outside a workspace that is the root. */
export function createOwnerOf({ root, projects }: CoverageInput): (file: string) => CoverageProject | undefined {
  if (projects.length === 0) return () => root;
  const sorted = projects.toSorted((a, b) => b.home.length - a.home.length || +!!a.isLeftOut - +!!b.isLeftOut);
  return (file) => sorted.find(({ home }) => isInside(home, file));
}

/** `--coverage-include` takes the place of the configuration's list. */
function withInclude(settings: CoverageSettings, include: Patterns | undefined): CoverageSettings {
  if (!include?.patterns.length) return settings;
  const globs = include.patterns.flatMap((pattern) => {
    const glob = relativePath(settings.root, join(include.folder, pattern.includes('/') ? pattern : `**/${pattern}`));
    return [glob, `${glob}/**`];
  });
  if (settings.dialect === 'jest') return { ...settings, collectCoverageFrom: globs };
  return { ...settings, include: globs, countsUnloaded: true };
}

/** The settings by which the tests of one member measure. Each of Jest's projects says which files are its tests. */
export function settingsFor({ settings }: Scope, { imported }: CoverageProject): CoverageSettings | undefined {
  return settings?.dialect === 'jest' && imported?.dialect === 'jest'
    ? { ...settings, project: imported.project }
    : settings;
}

/** The first is the one with our own rules, and may have no members. */
export function scopesOf(input: CoverageInput): Scope[] {
  const { root, projects } = input;
  const all = [root, ...projects];
  const ownerOf = ({ imported, listedBy, configFile }: CoverageProject): CoverageProject | undefined =>
    all.find(
      (other) =>
        other.imported &&
        !other.listedBy &&
        other.imported.dialect === imported?.dialect &&
        (listedBy
          ? other.imported.root === listedBy
          : other.imported.root === imported.root && other.configFile === configFile),
    );
  const running = new Set(input.tests.map(({ project }) => project));
  const hasTests = (project: CoverageProject): boolean => project === root || running.has(project.name);
  const chosen = projects.length === 0 ? [root] : projects.filter(({ isLeftOut }) => !isLeftOut);
  const byOwner = groupBy(chosen, (project) => ownerOf(project));
  const imported = [...new Set(all.map(ownerOf))].flatMap((owner): Scope[] => {
    if (!owner?.imported) return [];
    const { dialect } = owner.imported;
    const settings = withInclude(owner.imported, root.coverageInclude ?? owner.coverageInclude);
    const id = `${dialect} ${relativePath(root.home, owner.configFile ?? settings.root) || '.'}`;
    return [{ id, owner, settings, members: (byOwner.get(owner) ?? []).filter(hasTests) }];
  });
  // A package without tests or a configuration is a folder like any other to the root's runner.
  const isRootImported = imported.some(({ owner, members }) => owner === root && members.length > 0);
  const members = (byOwner.get(undefined) ?? []).filter((project) => !isRootImported || hasTests(project));
  return [{ id: OWN_SCOPE, owner: root, members }, ...imported];
}
