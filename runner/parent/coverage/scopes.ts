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

/** Gives the innermost project that holds a file. */
export function createOwnerOf({ root, projects }: CoverageInput): (file: string) => CoverageProject {
  const sorted = [...projects, root].sort((a, b) => b.home.length - a.home.length || +!!a.isLeftOut - +!!b.isLeftOut);
  return (file) => sorted.find(({ home }) => isInside(home, file)) ?? root;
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

/** The project that runs the tests with this name. The root has no name of its own here. */
export function projectNamed({ root, projects }: CoverageInput, name: string | undefined): CoverageProject {
  return projects.find((project) => project.name === name) ?? root;
}

/** The first is the one with our own rules, and may have no members. */
export function scopesOf(input: CoverageInput): Scope[] {
  const { root, projects } = input;
  const all = [root, ...projects];
  const tests = groupBy(input.tests, ({ project }) => projectNamed(input, project));
  const hasTestsFor = (project: CoverageProject, { imported }: CoverageProject): boolean =>
    !!imported && !!tests.get(project)?.some(({ dialect = imported.dialect }) => dialect === imported.dialect);
  const ownerOf = (project: CoverageProject): CoverageProject | undefined => {
    const { imported, listedBy } = project;
    if (!imported) return hasTestsFor(project, root) ? root : undefined;
    return listedBy ? all.find((other) => !other.listedBy && other.imported?.root === listedBy) : project;
  };
  const chosen = all.filter(({ isLeftOut }) => !isLeftOut);
  const imported = [...groupBy(all, ownerOf)].flatMap(([owner, group]): Scope[] => {
    if (!owner?.imported) return [];
    const settings = withInclude(owner.imported, root.coverageInclude ?? owner.coverageInclude);
    const id = `${settings.dialect} ${relativePath(root.home, owner.configFile ?? settings.root) || '.'}`;
    // Where all tests have moved to our own API, what is left of another runner's configuration has no say.
    const isInUse = group.some((project) => hasTestsFor(project, owner));
    const members = isInUse ? group.filter((project) => !project.isLeftOut && tests.has(project)) : [];
    return [{ id, owner, settings, members }];
  });
  const active = imported.filter(({ members }) => members.length > 0);
  const rest = chosen.filter((project) => !active.some(({ owner }) => owner === ownerOf(project)));
  // A package without tests is a folder like any other to the root's runner.
  const members = active.some(({ owner }) => owner === root) ? rest.filter((project) => tests.has(project)) : rest;
  return [{ id: OWN_SCOPE, owner: root, members }, ...imported];
}
